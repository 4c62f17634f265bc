import type { IssuePort, IssueScheme, Operation } from './scheme.js';

/** An operation issues once it has all its operands and every older one has issued. */
export class InOrderIssue implements IssueScheme {
  private lastIssueCycle = 0;

  constructor(private readonly port: IssuePort) {}

  issueCycle(op: Operation): number {
    op.requestCycle = Math.max(op.requestCycle, this.lastIssueCycle);
    for (const { wakeCycle } of op.operands) op.requestCycle = Math.max(op.requestCycle, wakeCycle);
    return this.port.firstFreeCycle(op.requestCycle);
  }

  complete({ issueCycle }: Operation): void {
    this.lastIssueCycle = issueCycle;
  }
}
