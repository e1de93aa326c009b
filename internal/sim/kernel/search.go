package kernel

import "math"

// AppendNonzero appends first+j for each values[j] that is not 0.
func AppendNonzero[T float64 | int64](ids []uint32, values []T, first uint32) []uint32 {
	for j := nextNonzero(values, 0); j < len(values); j = nextNonzero(values, j+1) {
		ids = append(ids, first+uint32(j))
	}
	return ids
}

// nextNonzero returns the index of the first value from one on that is not 0, or
// else the number of values.
func nextNonzero[T float64 | int64](values []T, from int) int {
	if from < len(values) {
		from += skipZeros(values[from:])
	}
	for from < len(values) && values[from] == 0 {
		from++
	}
	return from
}

// FirstNonfinite returns the index of the first value that is NaN or infinite, or
// else the number of values.
func FirstNonfinite(values []float64) int {
	j := skipFinite(values)
	for j < len(values) && math.Abs(values[j]) <= math.MaxFloat64 {
		j++
	}
	return j
}
