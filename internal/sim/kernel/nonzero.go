package kernel

// AppendNonzero appends first+j for each values[j] that is not 0.
func AppendNonzero[T float64 | int64](ids []uint32, values []T, first uint32) []uint32 {
	for j := NextNonzero(values, 0); j < len(values); j = NextNonzero(values, j+1) {
		ids = append(ids, first+uint32(j))
	}
	return ids
}
