/** Runs before each test file. The built package stays loaded; the helpers and the environment start afresh. */

import { vi } from 'vitest';

vi.resetModules();
vi.unstubAllEnvs();
