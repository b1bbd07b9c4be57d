type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<string>()(value)` compiles only if the value's type is `string`, and not `any`. */
export declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => string;

/** The keys under which some member of a union takes a function. */
export type Callbacks<Options> = Options extends unknown
  ? {
      [Key in keyof Options]-?: [Extract<Options[Key], CallableFunction>] extends [never]
        ? never
        : Key;
    }[keyof Options]
  : never;
