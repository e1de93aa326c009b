package nir

import (
	"fmt"
	"slices"
	"strings"
)

// maxValues bounds the values of a node, and so keeps their indices within an int32.
const maxValues = 1 << 28

// A Shape has the size of each axis.
type Shape []int

// Size returns the number of values.
func (s Shape) Size() int {
	size := 1
	for _, n := range s {
		size *= n
	}
	return size
}

// String words the shape, as "2 x 34 x 34".
func (s Shape) String() string {
	if len(s) == 0 {
		return "1"
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint([]int(s)), "[]"), " ", " x ")
}

// check refuses a shape that no node can have.
func (s Shape) check() error {
	size := 1.0
	for _, n := range s {
		if size *= float64(n); n < 1 || size > maxValues {
			return fmt.Errorf("its shape is %v, but a node must have from 1 to %d values", s, maxValues)
		}
	}
	return nil
}

// squeezed returns the shape without its axes of 1.
func (s Shape) squeezed() Shape {
	return slices.DeleteFunc(slices.Clone(s), func(n int) bool { return n == 1 })
}

// matches reports whether two shapes hold the same values in the same order: they
// differ only in axes of 1, or one is the other flattened.
func (s Shape) matches(t Shape) bool {
	s, t = s.squeezed(), t.squeezed()
	return slices.Equal(s, t) || s.Size() == t.Size() && min(len(s), len(t)) == 1
}

// broadcast repeats values of one shape to fill another, by NumPy's rule. It returns
// nil if the shapes do not fit.
func broadcast(values []float64, from, to Shape) []float64 {
	if from.matches(to) {
		return values
	}
	for len(from) > len(to) && from[0] == 1 {
		from = from[1:]
	}
	if len(from) > len(to) {
		return nil
	}
	from = append(slices.Repeat(Shape{1}, len(to)-len(from)), from...)
	for axis, n := range from {
		if n != 1 && n != to[axis] {
			return nil
		}
	}
	full := make([]float64, to.Size())
	for i := range full {
		rest, index, stride := i, 0, 1
		for axis, n := range slices.Backward(to) {
			index += rest % from[axis] * stride
			rest, stride = rest/n, stride*from[axis]
		}
		full[i] = values[index]
	}
	return full
}
