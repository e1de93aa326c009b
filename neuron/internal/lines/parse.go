package lines

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"go/token"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/unit"
)

// Parse reads a file's keys. Its lines are checked by [Compile].
func Parse(name string, text []byte) (*File, error) {
	if len(text) > MaxBytes {
		return nil, &config.Error{File: name, Err: fmt.Errorf("larger than the limit of %d KiB for a neuron model; shorten it", MaxBytes>>10)}
	}
	root, err := config.Parse(name, text)
	if err != nil {
		return nil, err
	}
	f := &File{Name: notInTitle.ReplaceAllString(config.Stem(name), "_")}
	if err := cmp.Or(config.CheckVersion(root), config.Decode(root, f)); err != nil {
		return nil, err
	}
	if at := root.Get("name"); at != nil && (f.Name == "" || len(f.Name) > maxName || notInTitle.MatchString(f.Name)) {
		return nil, errorAt(at, 0, "%.50q is no name; use 1 to %d letters, digits, underscores and hyphens", f.Name, maxName)
	}
	f.Name = cmp.Or(f.Name[:min(len(f.Name), maxName)], "neuron")
	for _, p := range f.Parameters {
		if _, _, err := p.Value(); err != nil {
			return nil, err
		}
	}
	return f, nil
}

var notInTitle = regexp.MustCompile(`[^\w-]`)

// Value returns a parameter's default, which is NaN if it has none, and whether
// the parameter is true or false rather than a number.
func (p Parameter) Value() (value float64, flag bool, err error) {
	if _, err := dimensionAt(p.At, p.Unit); err != nil {
		return 0, false, err
	}
	switch strings.ToLower(p.Default) {
	case "":
		return math.NaN(), false, nil
	case "true":
		return 1, true, nil
	case "false":
		return 0, true, nil
	case "inf", ".inf":
		return math.Inf(1), false, nil
	case "-inf", "-.inf":
		return math.Inf(-1), false, nil
	}
	if value, err = unit.Parse(p.Default, p.Unit); err != nil {
		return 0, false, errorAt(p.At.Get("default"), 0, "%w", err)
	}
	return value, false, nil
}

// With returns the model f as a scheme computes it. A scheme with a step of its
// own replaces the whole update; any other, only the keys that it has.
func (f *File) With(scheme *File) (*File, error) {
	for _, p := range scheme.Parameters {
		i := slices.IndexFunc(f.Parameters, func(q Parameter) bool { return q.Name == p.Name })
		switch {
		case i < 0:
			return nil, errorAt(p.At.Get("name"), 0, "the model %s has no such parameter; make it a constant, or add it to the model", f.Name)
		case f.Parameters[i].Unit != p.Unit:
			return nil, errorAt(p.At.Get("name"), 0, "the model %s has it in %q; use that unit", f.Name, f.Parameters[i].Unit)
		case p.Default != "" && p.Default != f.Parameters[i].Default || p.Mismatch != "" && p.Mismatch != f.Parameters[i].Mismatch:
			return nil, errorAt(p.At.Get("name"), 0, "its default and its mismatch are those of the model %s, and a scheme cannot change them; set the value in the network", f.Name)
		}
	}
	if scheme.V0 != nil && (f.V0 == nil || scheme.V0.Text != f.V0.Text) {
		return nil, errorAt(scheme.V0.At, 0, "this belongs to the model %s, and a scheme cannot change it; set v0 in the network", f.Name)
	}
	merged := *f
	if scheme.Inputs != nil {
		if merged.Inputs = scheme.Inputs; merged.WeightUnit() != f.WeightUnit() {
			return nil, errorAt(scheme.At.Get("inputs"), 0, "the weights of the model %s are in %q; use that unit", f.Name, f.WeightUnit())
		}
	}
	if scheme.Step != nil {
		merged.Update = Update{}
	}
	merged.Require = slices.Concat(f.Require, scheme.Require)
	for _, item := range scheme.At.Items {
		if slices.ContainsFunc(updateKeys, func(key config.Field) bool { return key.Key == item.Key }) {
			only := *scheme.At
			only.Items = []*config.Node{item}
			if err := config.Decode(&only, &merged.Update); err != nil {
				return nil, err
			}
		}
	}
	return &merged, nil
}

// WeightUnit returns the unit of the inputs.
func (f *File) WeightUnit() string {
	if len(f.Inputs) == 0 {
		return ""
	}
	return f.Inputs[0].Unit
}

// Fingerprint returns a hash of all that bears on a neuron with given parameters:
// not the file's name, description, comments, layout or defaults.
func (f *File) Fingerprint() string {
	bare := *f
	bare.Version, bare.Name, bare.Description, bare.Parameters = 0, "", "", slices.Clone(f.Parameters)
	for i := range bare.Parameters {
		bare.Parameters[i].Default = ""
	}
	text, _ := config.JSON(bare) // it holds nothing that JSON cannot
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:])
}

// nameSyntax keeps to what VHDL allows, since names become part of an export's headers.
var nameSyntax = regexp.MustCompile(`^[a-z](_?[a-z0-9])*$`)

// checkName says what is wrong with a name that a file introduces.
func checkName(name string) error {
	switch _, isFunction := builtins[name]; {
	case !nameSyntax.MatchString(name) || len(name) > maxName:
		return fmt.Errorf("%.50q is no name; use up to %d lower-case letters and digits, with single underscores between them, and start with a letter", name, maxName)
	case isFunction || token.IsKeyword(name) || slices.Contains(reserved, name) || madeUp.MatchString(name):
		return fmt.Errorf("%q has a meaning already; choose another name", name)
	}
	return nil
}

// madeUp matches the names of the constants that a file does not declare.
var madeUp = regexp.MustCompile(`^(const\d+|mismatch_(excitatory|inhibitory))$`)

// reserved are the names that lines are given, and the keys beside a parameter in a network.
var reserved = []string{
	"dt", "v0", "substeps", "last_substep", "refractory", "true", "false",
	"current_unit", "coefficient_bits", "core_constants", "model", "neuron",
}

// errorAt returns an error about the text of a node, so many bytes into it.
func errorAt(n *config.Node, offset int, format string, args ...any) error {
	e := placeOf(n, offset)
	e.Err = fmt.Errorf(format, args...)
	return &e
}

func placeOf(n *config.Node, offset int) config.Error {
	for n.Column == 0 && len(n.Items) > 0 {
		n = n.Items[0]
	}
	if n.Column == 0 {
		offset = 0
	}
	return config.Error{File: n.File, Line: n.Line, Column: n.Column + offset, Key: n.Path}
}
