/** A request that is not served, with its HTTP status and a reason that the page can show. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}
