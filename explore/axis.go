package explore

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxDesigns is the size of the largest grid.
const maxDesigns = 10_000

// An Axis is a chip key and the values that it takes in a study.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// ParseAxis reads "key=values". The values are separated by commas, and each
// may be a range of whole numbers, with a step if it is not 1:
//
//	weights.bits=1..4,8
//	state.voltage=12..24:4,float16
func ParseAxis(s string) (Axis, error) {
	key, list, ok := strings.Cut(s, "=")
	axis := Axis{Key: strings.TrimSpace(key)}
	if !ok || axis.Key == "" {
		return Axis{}, fmt.Errorf("%q is not key=values; write, for example, weights.bits=1..8", s)
	}
	for item := range strings.SplitSeq(list, ",") {
		values, err := expand(strings.TrimSpace(item))
		if err == nil && len(axis.Values)+len(values) > maxDesigns {
			err = errTooManyValues
		}
		if err != nil {
			return Axis{}, fmt.Errorf("%s: %w", axis.Key, err)
		}
		axis.Values = append(axis.Values, values...)
	}
	return axis, nil
}

var (
	rangeSyntax      = regexp.MustCompile(`^(-?\d{1,15}) *\.\. *(-?\d{1,15})(?: *: *(\d{1,15}))?$`)
	errTooManyValues = fmt.Errorf("more than %d values; give the range a step, as in 0..100000:1000", maxDesigns)
)

// expand returns the values of one item of a list.
func expand(item string) ([]string, error) {
	if item == "" {
		return nil, errors.New("a value is missing; give a range such as 1..8 or a list such as floor,nearest")
	}
	if !strings.Contains(item, "..") {
		return []string{item}, nil
	}
	parts := rangeSyntax.FindStringSubmatch(item)
	if parts == nil {
		return nil, fmt.Errorf("%q is not a range of whole numbers such as 1..8 or 8..32:4; list other values with commas", item)
	}
	// The syntax admits only numbers that fit.
	first, _ := strconv.ParseInt(parts[1], 10, 64)
	last, _ := strconv.ParseInt(parts[2], 10, 64)
	step, _ := strconv.ParseInt(cmp.Or(parts[3], "1"), 10, 64)
	switch {
	case last < first:
		return nil, fmt.Errorf("the range %s is empty; write %d..%d", item, last, first)
	case step == 0:
		return nil, fmt.Errorf("the range %s has a step of 0; give 1 or more", item)
	case (last-first)/step >= maxDesigns:
		return nil, errTooManyValues
	}
	var values []string
	for v := first; v <= last; v += step {
		values = append(values, strconv.FormatInt(v, 10))
	}
	return values, nil
}

// A grid numbers the combinations of its axes' values, the last axis changing
// fastest.
type grid []Axis

func (g grid) check() error {
	if len(g) == 0 {
		return errors.New("nothing is varied; name a chip key and its values, as in --vary weights.bits=1..8")
	}
	size := 1
	for i, axis := range g {
		if slices.ContainsFunc(g[:i], func(a Axis) bool { return strings.EqualFold(a.Key, axis.Key) }) {
			return fmt.Errorf("%s is varied twice; give all its values in one list", axis.Key)
		}
		if len(axis.Values) == 0 {
			return fmt.Errorf("%s has no values", axis.Key)
		}
		if size *= len(axis.Values); size > maxDesigns {
			return fmt.Errorf("the grid has more than %d designs; vary fewer keys, or give a range a step", maxDesigns)
		}
		for j, value := range axis.Values {
			if slices.Contains(axis.Values[:j], value) {
				return fmt.Errorf("%s has the value %s twice; remove one", axis.Key, value)
			}
		}
	}
	return nil
}

func (g grid) size() int { return g.stride(-1) }

// stride returns the distance between designs that are one value apart on an axis.
func (g grid) stride(axis int) int {
	n := 1
	for _, a := range g[axis+1:] {
		n *= len(a.Values)
	}
	return n
}

// position returns which of an axis's values a design has.
func (g grid) position(design, axis int) int { return design / g.stride(axis) % len(g[axis].Values) }

func (g grid) values(design int) []string {
	values := make([]string, len(g))
	for i, axis := range g {
		values[i] = axis.Values[g.position(design, i)]
	}
	return values
}

// neighbours returns the designs that are one value away on one axis.
func (g grid) neighbours(design int) []int {
	var near []int
	for i, axis := range g {
		at := g.position(design, i)
		if at > 0 {
			near = append(near, design-g.stride(i))
		}
		if at < len(axis.Values)-1 {
			near = append(near, design+g.stride(i))
		}
	}
	return near
}

// settings returns values, one for each axis, as "key=value".
func (g grid) settings(values []string) []string {
	settings := make([]string, len(g))
	for i, axis := range g {
		settings[i] = axis.Key + "=" + values[i]
	}
	return settings
}
