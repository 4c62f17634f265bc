/** A user's part threw, or asked for something impossible. The code that runs the part adds the frame's number. */
export class PartFault extends Error {}

/** Names the frame in a part's fault, and leaves other errors as they are. */
export function atFrame(place: string, error: unknown): unknown {
  return error instanceof PartFault ? new Error(`${place}: ${error.message}`) : error;
}
