package kernel

// A column is a slice with a value for each element of a call, or one for all.

// indexMask returns what turns an element's index into a column's.
func indexMask[T any](column []T) int { return choose(len(column) > 1, -1, 0) }

// at returns a column's value for element j.
func at[T any](column []T, j int) T { return column[j&indexMask(column)] }

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
