package config

import (
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// separators are what people put between the words of a key or a name.
var separators = strings.NewReplacer("-", "_", " ", "_")

// fold returns the form in which keys, names and choices are compared.
func fold(word string) string { return separators.Replace(strings.ToLower(strings.TrimSpace(word))) }

// find returns the choice that word spells, if any.
func find(word string, choices []string) (string, bool) {
	i := slices.IndexFunc(choices, func(choice string) bool { return fold(choice) == fold(word) })
	if i < 0 {
		return "", false
	}
	return choices[i], true
}

var dottedKey = regexp.MustCompile(`^[a-z_]\w*(\.[a-z_]\w*)+$`)

// nest turns each key such as "weights.bits" below n into the sections that it names.
func nest(n *Node) error {
	if n.Kind == Map && slices.ContainsFunc(n.Items, func(item *Node) bool { return dottedKey.MatchString(item.Key) }) {
		items := n.Items
		n.Items = nil
		for _, item := range items {
			if dottedKey.MatchString(item.Key) {
				section, rest, _ := strings.Cut(item.Key, ".")
				item.Key = rest
				item = &Node{Kind: Map, Items: []*Node{item}, Key: section, Path: Join(n.Path, section), File: item.File, Line: item.Line}
			}
			if err := n.merge(item); err != nil {
				return err
			}
		}
	}
	for _, item := range n.Items {
		if err := nest(item); err != nil {
			return err
		}
	}
	return nil
}

// merge adds item to the Map n, or its keys to the section of the same name.
func (n *Node) merge(item *Node) error {
	first := n.Get(item.Key)
	switch {
	case first == nil:
		n.Items = append(n.Items, item)
	case first.Kind != Map || item.Kind != Map:
		return item.twice(first)
	default:
		for _, inner := range item.Items {
			if err := first.merge(inner); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *Node) twice(first *Node) error {
	return n.Errorf("given twice, first on line %d; keep one", first.Line)
}

// mayBeBlank reports whether a key with nothing after it can only mean that
// nothing is given. A blank number or file is more likely to have been forgotten.
func mayBeBlank(t reflect.Type, f Field) bool {
	switch {
	case f.Needed, IsText(t), t.Implements(reflect.TypeFor[Shorthand]()):
		return false
	case t.Kind() == reflect.Struct:
		return !slices.ContainsFunc(Fields(t), func(inner Field) bool { return inner.Needed })
	}
	return t.Kind() == reflect.Slice || f.Key == "name" || f.Key == "description"
}

var bitsSuffix = regexp.MustCompile(`(?i)[ -]?bits?$`)

// plainWidth returns "14" for "14.0", "1.4e1" and "14 bits", and other text as it is.
func plainWidth(text string) string {
	x, err := strconv.ParseFloat(bitsSuffix.ReplaceAllString(text, ""), 64)
	if err != nil || x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		return text
	}
	return strconv.Itoa(int(x))
}
