package nir

import (
	"fmt"
	"math"
	"slices"
)

const exportAgain = "; export the network again"

// An array is a field of a node. It holds numbers or words.
type array struct {
	shape  Shape
	values []float64
	words  []string
}

// fields holds a node's arrays by name. Taking one removes it, so that what is left
// in the end is what was not understood.
type fields map[string]array

func (f fields) has(name string) bool {
	_, ok := f[name]
	return ok
}

// word takes a field if it is one string.
func (f fields) word(name string) (string, bool) {
	words := f[name].words
	if len(words) != 1 {
		return "", false
	}
	delete(f, name)
	return words[0], true
}

// numbers takes a field of one or more finite numbers.
func (f fields) numbers(name string) (array, error) {
	a, ok := f[name]
	delete(f, name)
	switch {
	case !ok:
		return a, fmt.Errorf("it has no %q%s", name, exportAgain)
	case len(a.values) == 0:
		return a, fmt.Errorf("%q holds no numbers%s", name, exportAgain)
	}
	for i, x := range a.values {
		if math.IsInf(x, 1) && slices.Contains(timeConstants, Param(name)) {
			return a, fmt.Errorf("%s[%d] is infinite, as snnTorch writes it for a decay factor of 1; export with a factor below 1, or as IF", name, i)
		}
		if math.IsInf(x, 0) || math.IsNaN(x) {
			return a, fmt.Errorf("%s[%d] is %v; check that training did not diverge", name, i, x)
		}
	}
	return a, nil
}

// integers takes a field of whole numbers, none of them below least.
func (f fields) integers(name string, least int) ([]int, error) {
	a, err := f.numbers(name)
	if err != nil {
		return nil, err
	}
	whole := make([]int, len(a.values))
	for i, x := range a.values {
		if x != math.Trunc(x) || x < float64(least) || x > maxValues {
			return nil, fmt.Errorf("%q holds %v, but must hold whole numbers from %d to %d", name, x, least, maxValues)
		}
		whole[i] = int(x)
	}
	return whole, nil
}

// perAxis takes a field that has one whole number for all axes, or one for each.
func (f fields) perAxis(name string, axes, least int) ([]int, error) {
	whole, err := f.integers(name, least)
	switch {
	case err != nil || len(whole) == axes:
		return whole, err
	case len(whole) == 1:
		return slices.Repeat(whole, axes), nil
	}
	return nil, fmt.Errorf("%q holds %d numbers, but should hold %d", name, len(whole), axes)
}

// orElse supplies a field that may be absent.
func (f fields) orElse(name string, value float64) fields {
	if !f.has(name) {
		f[name] = array{values: []float64{value}}
	}
	return f
}
