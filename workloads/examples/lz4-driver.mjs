/** Drives a wasm-bindgen package: each picture is compressed as one frame. */

import { compress } from 'lz4-wasm-nodejs';

export default () => (_index, picture) => ({ bytes: compress(picture).length });
