// Rotates a 4K picture about its centre by inverse mapping, taking the nearest sample and wrapping at the edges.
// The order of the traversal is chosen so that nearly every read is an independent miss that nothing can predict.

const WIDTH_PIXELS: i32 = 3840;
const HEIGHT_PIXELS: i32 = 2160;
const PIXEL_BYTES: i32 = 4;
const ROW_BYTES: i32 = WIDTH_PIXELS * PIXEL_BYTES;
const PICTURE_BYTES: i32 = HEIGHT_PIXELS * ROW_BYTES;
const PAGE_BYTES: i32 = 65536;

/** 72 strips make a picture. Each is every 72nd row, since adjacent rows would share their source's cache lines. */
const STRIPS_PER_PICTURE: u32 = 72;
/** Keeps successive strips more than a cache line's pixels apart. Coprime with 72, so that each has its turn. */
const STRIP_HOP_ROWS: u32 = 29;

// Left to right, a row's reads would be nearly a constant stride apart. So each span of a row is filled in the order
// of a congruential generator of full period, whose successive steps always differ.
const SPAN_PIXELS: i32 = 256;
const SCATTER_MULTIPLIER: i32 = 5;

// The angle sways from picture to picture, within the quadrant where sine and cosine are both positive.
const MEAN_ANGLE_RADIANS: f64 = 1.2;
const SWAY_RADIANS: f64 = 0.15;
const SWAY_RADIANS_PER_PICTURE: f64 = 0.05;

const FRACTION_BITS: i32 = 16;
const ONE: i32 = 1 << FRACTION_BITS;

const source = allocatePicture();
const rotated = allocatePicture();
paintSource();

export function sourcePointer(): usize {
  return source;
}

export function outputPointer(): usize {
  return rotated;
}

/** Draws one strip, and returns the sum of its pixels. */
export function frame(index: i32): i32 {
  const picture = u32(index) / STRIPS_PER_PICTURE;
  const firstRow = ((u32(index) % STRIPS_PER_PICTURE) * STRIP_HOP_ROWS) % STRIPS_PER_PICTURE;
  const angleRadians = MEAN_ANGLE_RADIANS + SWAY_RADIANS * Math.sin(SWAY_RADIANS_PER_PICTURE * picture);
  const cosine = i32(nearest(Math.cos(angleRadians) * ONE));
  const sine = i32(nearest(Math.sin(angleRadians) * ONE));

  let sum = 0;
  for (let row = i32(firstRow); row < HEIGHT_PIXELS; row += STRIPS_PER_PICTURE) {
    for (let column = 0; column < WIDTH_PIXELS; column += SPAN_PIXELS) sum += drawSpan(column, row, cosine, sine);
  }
  return sum;
}

function drawSpan(column: i32, row: i32, cosine: i32, sine: i32): i32 {
  const right = column - WIDTH_PIXELS / 2;
  const down = row - HEIGHT_PIXELS / 2;
  const startX = sourceCoordinate(right * cosine - down * sine, WIDTH_PIXELS);
  const startY = sourceCoordinate(right * sine + down * cosine, HEIGHT_PIXELS);
  const span = rotated + row * ROW_BYTES + column * PIXEL_BYTES;

  let sum = 0;
  let step = 0;
  do {
    const x = wrapOnce((startX + step * cosine) >> FRACTION_BITS, WIDTH_PIXELS);
    const y = wrapOnce((startY + step * sine) >> FRACTION_BITS, HEIGHT_PIXELS);
    const pixel = load<i32>(source + y * ROW_BYTES + x * PIXEL_BYTES);
    store<i32>(span + step * PIXEL_BYTES, pixel);
    sum += pixel;
    step = (step * SCATTER_MULTIPLIER + 1) & (SPAN_PIXELS - 1);
  } while (step !== 0);
  return sum;
}

/** A fixed-point position inside the picture, half a pixel on so that truncating it rounds to the nearest. */
function sourceCoordinate(fromCentre: i32, sizePixels: i32): i32 {
  const size = sizePixels * ONE;
  return (fromCentre + size / 2 + ONE / 2 + size) % size;
}

/** Without a branch: inside the picture, the difference is negative and so huge as an unsigned number. */
function wrapOnce(position: u32, sizePixels: u32): u32 {
  return min(position, position - sizePixels);
}

function allocatePicture(): usize {
  return memory.grow((PICTURE_BYTES + PAGE_BYTES - 1) / PAGE_BYTES) * PAGE_BYTES;
}

/** Each pixel holds its own number, so that any pixel of the output tells where it came from. */
function paintSource(): void {
  const pairIncrement: u64 = (2 << 32) | 2;
  let pair: u64 = 1 << 32;
  for (let at = source; at < source + PICTURE_BYTES; at += 2 * PIXEL_BYTES) {
    store<u64>(at, pair);
    pair += pairIncrement;
  }
}
