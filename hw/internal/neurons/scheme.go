// Package neurons gives each core the memories of its neurons, and reads from an
// Image how they compute.
package neurons

import (
	"slices"
	"strings"
	"sync"

	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/neuron"
)

// A chip holds a built-in scheme by its name, and any other as the text of its
// file, so that it stays one value that can be compared and stored. A last line
// keeps the file's path for messages.
const fileMark = "\n# file: "

// IsSchemeText reports whether a chip's state.scheme is the text of a file.
func IsSchemeText(scheme string) bool { return strings.Contains(scheme, "\n") }

// LoadScheme returns what a chip holds for a built-in scheme or a file. A copy of
// a built-in is that built-in.
func LoadScheme(nameOrPath string) (string, error) {
	if slices.Contains(neuron.Schemes(), nameOrPath) {
		return nameOrPath, nil
	}
	s, err := neuron.LoadScheme(nameOrPath, "")
	if err != nil {
		return "", err
	}
	for _, name := range neuron.Schemes() {
		if builtin, err := Scheme(name); err == nil && builtin.Fingerprint() == s.Fingerprint() {
			return name, nil
		}
	}
	return strings.TrimSpace(strings.ReplaceAll(s.Text(), "\r\n", "\n")) + fileMark + nameOrPath, nil
}

var schemes, models, applied sync.Map // parsed or applied already, since every core and every run asks

// once returns the value under a key of a cache, and makes it if it is not there.
func once[T any](cache *sync.Map, key any, build func() (T, error)) (T, error) {
	if value, ok := cache.Load(key); ok {
		return value.(T), nil
	}
	value, err := build()
	if err == nil {
		cache.Store(key, value)
	}
	return value, err
}

// Scheme returns the scheme that a chip holds.
func Scheme(held string) (*neuron.Scheme, error) {
	return once(&schemes, held, func() (*neuron.Scheme, error) {
		if !IsSchemeText(held) {
			return neuron.LoadScheme(held, "")
		}
		return neuron.ParseScheme(SchemeSource(held), []byte(held))
	})
}

// SchemeSource returns the name or the path from which a chip got its scheme.
func SchemeSource(held string) string {
	if i := strings.LastIndex(held, fileMark); i >= 0 {
		return held[i+len(fileMark):]
	} else if IsSchemeText(held) {
		return "scheme.yaml"
	}
	return held
}

// computed returns a model as a chip computes it: by its scheme, if that covers the
// model, and else by the model's own lines.
func computed(m *neuron.Model, state spec.State) (*neuron.Model, error) {
	s, err := Scheme(state.Scheme)
	if err != nil || !s.Covers(m) {
		return m, err
	}
	return once(&applied, [3]string{m.Name(), m.Text(), state.Scheme}, func() (*neuron.Model, error) { return s.Apply(m) })
}

// programOf returns the program that a chip runs for a model.
func programOf(m *neuron.Model, state spec.State, step float64, inputGains bool) (*program.Program, error) {
	m, err := computed(m, state)
	if err != nil {
		return nil, err
	}
	return m.Program(program.Setting{
		Step: step, CurrentUnit: state.Picoamperes(), CoefficientBits: state.CoefficientBits,
		CoreConstants: state.Constants == spec.CoreConstants, InputGains: inputGains,
		FixedPoint: !number.IsFloat(state.Voltage) && !number.IsFloat(state.Current),
	})
}
