// Tells whether an expression may give another value, or change something, when it is evaluated again.

/** Tcl's own functions, less `rand` and `srand`. */
const PURE = new Set(
  `abs acos asin atan atan2 bool ceil cos cosh double entier exp floor fmod hypot int isfinite isinf isnan isnormal isqrt
  issubnormal isunordered log log10 max min pow round sin sinh sqrt tan tanh wide eq ne in ni`.split(/\s+/),
);
/** A call stands where an operand does. That keeps out the name of an array, as in `[info exists seen(x)]`. */
const CALL = /(?<=^|[{("+\-*/%<>=!&|^~?,]|(?<!:):|\b(?:expr|eq|ne|in|ni)\s)\s*([A-Za-z_]\w*)\s*\(/g;

/** A function that the script has put into `tcl::mathfunc` may do anything. */
export function callsImpureFunction(expression: string): boolean {
  return Array.from(expression.matchAll(CALL)).some(([, name = '']) => !PURE.has(name));
}
