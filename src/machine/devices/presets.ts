import { pixel6 } from './pixel6.js';
import { rk3399, rk3588 } from './rockchip.js';
import type { Device } from './schema.js';
import { snapdragon865 } from './snapdragon865.js';

export const DEVICE_PRESETS: Readonly<Record<string, Device>> = Object.fromEntries(
  [pixel6, snapdragon865, rk3588, rk3399].map((device) => [device.name, device]),
);
