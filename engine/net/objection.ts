/** Why a simulation, a solution or a conversion cannot be had, and which part of the net is the cause. It is plain data. */
export interface Objection {
  readonly code: 'declined' | 'invalid-value' | 'timelock';
  readonly message: string;
  /** Indexes `SourceMap.expressions`. */
  readonly origin?: number;
  readonly transition?: number;
  readonly place?: number;
}
