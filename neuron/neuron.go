// Package neuron reads neuron models, and the schemes by which chips compute them.
//
// A [Model] is a short YAML file of parameters and update lines. A network names
// one, and the golden model runs its lines in float64. A [Scheme] is a file of the
// same form that a chip runs in place of those lines. The built-in ones are such
// files too. docs/neurons.md has the grammar.
package neuron

import (
	"math"
	"sync"

	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/neuron/internal/lines"
)

// A Model is a kind of neuron. It never changes, and is safe for concurrent use.
type Model struct {
	file        *lines.File
	text        string
	fingerprint string
	programs    *sync.Map // by setting
}

// A Parameter is a value that a network gives each neuron of a model.
type Parameter struct {
	Name     string
	Unit     string  // "" for a plain number
	Default  float64 // NaN if the network must give it
	Flag     bool    // it is true (1) or false (0)
	Mismatch string  // the key under a chip's mismatch that it follows, or 1/KEY; "" for that of its name
}

// Name returns the model's name in reports.
func (m *Model) Name() string { return m.file.Name }

// Description returns one line about the model.
func (m *Model) Description() string { return m.file.Description }

// Text returns the model's file, from which [Parse] gives it again.
func (m *Model) Text() string { return m.text }

// WeightUnit returns the unit of the weights onto such a neuron, or "" for plain numbers.
func (m *Model) WeightUnit() string { return m.file.WeightUnit() }

// Fingerprint returns a hash of all that bears on a neuron with given parameters.
// It leaves out the file's name, description, comments and defaults.
func (m *Model) Fingerprint() string { return m.fingerprint }

// Parameters returns the model's parameters, in the order of its file.
func (m *Model) Parameters() []Parameter {
	parameters := make([]Parameter, len(m.file.Parameters))
	for i, p := range m.file.Parameters {
		parameters[i] = Parameter{Name: p.Name, Unit: p.Unit, Default: math.NaN(), Mismatch: p.Mismatch}
		if value, flag, err := p.Value(); err == nil {
			parameters[i].Default, parameters[i].Flag = value, flag
		}
	}
	return parameters
}

// Program turns the model's lines into what this module's simulators run. Other
// modules have no use for it: its argument and result may change in any release.
func (m *Model) Program(setting program.Setting) (*program.Program, error) {
	if p, ok := m.programs.Load(setting); ok {
		return p.(*program.Program), nil
	}
	p, err := lines.Compile(m.file, setting)
	if err == nil {
		p.Kernel = kernels()[p.Shape()]
		m.programs.Store(setting, p)
	}
	return p, err
}

// A Scheme is a chip's own arithmetic for a model.
type Scheme struct{ m Model }

// Name returns the scheme's name in reports.
func (s *Scheme) Name() string { return s.m.Name() }

// Description returns one line about the scheme.
func (s *Scheme) Description() string { return s.m.Description() }

// Text returns the scheme's file, from which [ParseScheme] gives it again.
func (s *Scheme) Text() string { return s.m.text }

// Fingerprint is as [Model.Fingerprint].
func (s *Scheme) Fingerprint() string { return s.m.fingerprint }

// Covers reports whether the scheme is meant for a model.
func (s *Scheme) Covers(m *Model) bool { return s.m.file.For == "" || s.m.file.For == m.Name() }

// Apply returns a model as the scheme computes it: with the same parameters, and
// the scheme's lines. The result has no Text.
func (s *Scheme) Apply(m *Model) (*Model, error) {
	file, err := m.file.With(s.m.file)
	if err != nil {
		return nil, err
	}
	return newModel(file, "")
}

func newModel(file *lines.File, text string) (*Model, error) {
	if _, err := lines.Compile(file, program.Setting{}); err != nil {
		return nil, err
	}
	return &Model{file, text, file.Fingerprint(), new(sync.Map)}, nil
}
