export const enum ExitStatus {
  Regression = 1,
  BadInput = 2,
  RunFailed = 3,
}
