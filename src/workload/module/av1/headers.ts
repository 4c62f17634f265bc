/** Reads AV1's headers as far as a frame's type. The comments name the specification's syntax elements. */

const enum Obu {
  SequenceHeader = 1,
  FrameHeader = 3,
  Frame = 6,
}

const enum FrameType {
  Key,
  Inter,
  IntraOnly,
  Switch,
}

/** FFmpeg's letters, by `frame_type`. */
const LETTERS = ['I', 'P', 'I', 'p'];
const REFERENCES = 8;
const ALL_REFERENCES = 0xff;
/** Stands for a tool that each frame switches for itself. */
const SELECT = 2;

/** Past the end it reads zeros, and the decoder is left to find the damage. */
class BitReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  bits(count: number): number {
    let value = 0;
    for (const end = this.position + count; this.position < end; this.position++)
      value = 2 * value + ((this.bytes[this.position >>> 3] >> (7 - (this.position & 7))) & 1);
    return value;
  }

  flag(): boolean {
    return this.bits(1) === 1;
  }

  leb128(): number {
    let value = 0;
    for (let index = 0, isMore = true; isMore && index < 8; index++) {
      isMore = this.flag();
      value += this.bits(7) * 128 ** index;
    }
    return value;
  }

  skipUvlc(): void {
    let zeros = 0;
    while (zeros < 32 && !this.flag()) zeros++;
    this.bits(zeros);
  }
}

export class Sequence {
  /** Profile 0 is 4:2:0 or monochrome. */
  readonly profile: number;
  readonly isHighBitDepth: boolean;
  readonly isMonochrome: boolean;
  readonly isStill: boolean;
  /** The widths of fields in a frame's header, which are zero where it lacks them. */
  presentationTimeBits = 0;
  removalTimeBits = 0;
  frameIdBits = 0;
  orderHintBits = 0;
  /** The layers of each operating point that has a decoder model. */
  readonly modelledPoints: number[] = [];
  screenContentTools = SELECT;
  integerMotion = SELECT;

  constructor(reader: BitReader) {
    this.profile = reader.bits(3);
    reader.flag(); // still_picture
    this.isStill = reader.flag();
    if (this.isStill)
      reader.bits(5); // seq_level_idx
    else this.readOperatingPoints(reader);
    reader.bits(reader.bits(4) + reader.bits(4) + 2); // max_frame_width and max_frame_height
    if (!this.isStill && reader.flag()) this.frameIdBits = reader.bits(4) + reader.bits(3) + 3;
    reader.bits(3); // use_128x128_superblock to enable_intra_edge_filter
    if (!this.isStill) this.readInterTools(reader);
    reader.bits(3); // enable_superres to enable_restoration
    this.isHighBitDepth = reader.flag();
    this.isMonochrome = this.profile === 0 && reader.flag();
  }

  private readOperatingPoints(reader: BitReader): void {
    let delayBits = 0;
    if (reader.flag()) {
      reader.bits(64); // num_units_in_display_tick and time_scale
      const hasEqualIntervals = reader.flag();
      if (hasEqualIntervals) reader.skipUvlc();
      if (reader.flag()) {
        delayBits = reader.bits(5) + 1;
        reader.bits(32); // num_units_in_decoding_tick
        this.removalTimeBits = reader.bits(5) + 1;
        this.presentationTimeBits = (reader.bits(5) + 1) * Number(!hasEqualIntervals);
      }
    }
    const hasDisplayDelays = reader.flag();
    for (let point = reader.bits(5); point >= 0; point--) {
      const layers = reader.bits(12);
      if (reader.bits(5) > 7) reader.flag(); // seq_tier
      if (delayBits > 0 && reader.flag()) {
        this.modelledPoints.push(layers);
        reader.bits(2 * delayBits + 1); // operating_parameters_info
      }
      if (hasDisplayDelays && reader.flag()) reader.bits(4);
    }
  }

  private readInterTools(reader: BitReader): void {
    reader.bits(4); // enable_interintra_compound to enable_dual_filter
    const hasOrderHints = reader.flag();
    if (hasOrderHints) reader.bits(2); // enable_jnt_comp and enable_ref_frame_mvs
    if (!reader.flag()) this.screenContentTools = reader.bits(1);
    if (this.screenContentTools > 0 && !reader.flag()) this.integerMotion = reader.bits(1);
    if (hasOrderHints) this.orderHintBits = reader.bits(3) + 1;
  }
}

/** Follows a stream. A frame may be coded in one packet and shown by a later one, so the references' types are kept. */
export class Av1Headers {
  sequence: Sequence | undefined;
  private readonly referenceTypes: FrameType[] = new Array(REFERENCES).fill(FrameType.Inter);

  /** Reads a temporal unit, and returns the type of the picture that it shows, if it shows one. */
  read(packet: Uint8Array): string | undefined {
    let shown: FrameType | undefined;
    for (let start = 0; start < packet.length; ) {
      const reader = new BitReader(packet.subarray(start));
      const [, type, hasExtension, hasSize] = [1, 4, 1, 1, 1].map((count) => reader.bits(count));
      const [temporalId, spatialId] = hasExtension ? [3, 2, 3].map((count) => reader.bits(count)) : [0, 0];
      start += hasSize ? reader.leb128() + reader.position / 8 : packet.length;
      if (type === Obu.SequenceHeader) this.sequence = new Sequence(reader);
      else if (this.sequence && (type === Obu.FrameHeader || type === Obu.Frame))
        shown = this.readFrame(reader, this.sequence, (1 << temporalId) | (0x100 << spatialId)) ?? shown;
    }
    return shown === undefined ? undefined : LETTERS[shown];
  }

  private readFrame(reader: BitReader, sequence: Sequence, layer: number): FrameType | undefined {
    if (sequence.isStill) return FrameType.Key;
    if (reader.flag()) {
      const existing = this.referenceTypes[reader.bits(3)];
      if (existing === FrameType.Key) this.refresh(ALL_REFERENCES, existing);
      return existing;
    }
    const type: FrameType = reader.bits(2);
    const isShown = reader.flag();
    if (type === FrameType.Switch || (type === FrameType.Key && isShown)) this.refresh(ALL_REFERENCES, type);
    else {
      reader.bits(isShown ? sequence.presentationTimeBits : 1); // temporal_point_info or showable_frame
      const isResilient = reader.flag();
      reader.flag(); // disable_cdf_update
      const hasScreenTools = sequence.screenContentTools === SELECT ? reader.flag() : sequence.screenContentTools > 0;
      if (hasScreenTools && sequence.integerMotion === SELECT) reader.flag(); // force_integer_mv
      reader.bits(sequence.frameIdBits + 1 + sequence.orderHintBits); // current_frame_id to order_hint
      if (type === FrameType.Inter && !isResilient) reader.bits(3); // primary_ref_frame
      if (sequence.removalTimeBits > 0 && reader.flag()) {
        const points = sequence.modelledPoints.filter((layers) => layers === 0 || (layers & layer) === layer);
        reader.bits(points.length * sequence.removalTimeBits);
      }
      this.refresh(reader.bits(REFERENCES), type);
    }
    return isShown ? type : undefined;
  }

  private refresh(slots: number, type: FrameType): void {
    for (let slot = 0; slot < REFERENCES; slot++) if ((slots >> slot) & 1) this.referenceTypes[slot] = type;
  }
}
