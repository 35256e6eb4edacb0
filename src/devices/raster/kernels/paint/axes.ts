/* The scissor as a line sees it: "u" is the axis along which the line runs further, and "v" the other. */

@unmanaged
export class Axis {
  /** What 0, 1, 2 and 3 steps along u add to a pixel's index. */
  fourStepsU: v128;
  /** These are the same in every lane. */
  stepV: v128;
  firstRow: v128;
  endRow: v128;
  lowU: f64;
  highU: f64;
  lowV: f64;
  highV: f64;
  strideU: f64;
  strideV: f64;
  wholeStrideU: i32;
}

const AXIS_BYTES = 128;
const axes = memory.data(2 * AXIS_BYTES, 16);
/** V8 would build these vectors anew at each use, which costs more than reading them. */
export const LANE_STARTS = memory.data<f32>([0, 1, 2, 3], 16);
export const LANE_ENDS = memory.data<f32>([1, 2, 3, 4], 16);
/** Adding this leaves a small whole number in a float's lowest bits. */
const SHIFTER = memory.data<f32>([12582912]);

/** A lookup, because whether a line is steep is a branch that cannot be guessed. */
// @inline
export function axisOf(isSteep: bool): Axis {
  return changetype<Axis>(axes + <usize>isSteep * AXIS_BYTES);
}

export function setAxis(axis: Axis, lowU: i32, highU: i32, lowV: i32, highV: i32, strideU: i32, strideV: i32): void {
  axis.fourStepsU = i32x4(0, strideU, 2 * strideU, 3 * strideU);
  axis.stepV = i32x4.splat(strideV);
  axis.firstRow = f32x4.splat(<f32>lowV);
  axis.endRow = f32x4.splat(<f32>highV);
  axis.lowU = lowU;
  axis.highU = highU;
  axis.lowV = lowV;
  axis.highV = highV;
  axis.strideU = axis.wholeStrideU = strideU;
  axis.strideV = strideV;
}

/** For a whole number that is known to fit. A cast would check that. */
// @inline
export function toInteger(whole: f64): i32 {
  return <i32>reinterpret<i64>(whole + 6755399441055744.0);
}

// @inline
export function toIntegers(wholes: v128): v128 {
  const shifter = v128.load32_splat(SHIFTER);
  return i32x4.sub(f32x4.add(wholes, shifter), shifter);
}
