package hw

import (
	"embed"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/neuron"
)

//go:embed presets/*.yaml
var presetFiles embed.FS

var presets = config.Library{Files: presetFiles, Dir: "presets", What: "preset"}

const (
	defaultBase = "ideal" // gives the keys that no file of a chain gives
	maxBases    = 16
)

// A chipFile describes a chip.
type chipFile struct {
	Version int    `key:"version"` // Version of the file format: 1.
	Base    string `key:"base"`    // Preset or chip file to start from; by default ideal.
	Chip
}

// Presets returns the names of the built-in chips, sorted.
func Presets() []string { return presets.Names() }

// Preset returns the text of a built-in chip's file.
func Preset(name string) ([]byte, bool) { return presets.Text(name) }

// Load returns a preset, or reads a YAML, JSON or TOML file, and then applies
// sets as [Chip.With] does. The file's key "base" names a preset or a file to
// start from. The result has passed [Chip.Validate].
func Load(nameOrPath string, sets ...string) (*Chip, error) {
	chain, err := readChain(nameOrPath)
	if err != nil {
		return nil, err
	}
	bottom, err := presets.Read(defaultBase, "")
	if err != nil {
		return nil, err
	}
	s := newStack(Chip{})
	for _, layer := range slices.Backward(append(chain, bottom)) {
		s.file.Name, s.file.Description = config.Stem(layer.File), ""
		if err := s.push(layer); err != nil {
			return nil, err
		}
	}
	return s.finish(sets)
}

// Files returns the paths of the files that [Load] reads for a chip. A preset has none.
func Files(nameOrPath string) ([]string, error) {
	chain, err := readChain(nameOrPath)
	var files []string
	for _, layer := range chain {
		if !isPreset(layer) {
			files = append(files, layer.File)
		}
		if path, ok := schemeOf(layer); ok && !slices.Contains(neuron.Schemes(), path) {
			files = append(files, path)
		}
	}
	return files, err
}

// With returns a copy of c with settings such as "weights.bits=4" applied. One
// string may hold several, between commas. Of two settings of one key, the later counts.
//
// The size of a weight is given by weights.bits, by weights.bins or by a float
// format in weights.table. Setting one replaces what c had for the others.
func (c *Chip) With(sets ...string) (*Chip, error) {
	return newStack(*c).finish(sets)
}

// readChain parses a chip's document, then its base, and so on.
func readChain(nameOrPath string) ([]*config.Node, error) {
	layer, err := presets.Read(nameOrPath, "")
	if err != nil {
		return nil, err
	}
	for chain := []*config.Node{layer}; ; chain = append(chain, layer) {
		if err := config.CheckVersion(layer); err != nil {
			return nil, err
		}
		base := layer.Get("base")
		switch {
		case base == nil:
			return chain, nil
		case base.Text == "":
			return nil, base.Errorf("give a preset or the path of a chip file")
		case len(chain) > maxBases:
			return nil, base.Errorf("the chain of bases is circular, or longer than the limit of %d", maxBases)
		}
		layer, err = presets.Read(base.Text, filepath.Dir(layer.File))
		if _, located := errors.AsType[*config.Error](err); located {
			return nil, err
		} else if err != nil {
			return nil, base.Errorf("%w", err)
		}
	}
}

// A stack builds a chip from layers, each of which overrides those before it.
type stack struct {
	start  Chip
	layers []*config.Node
	file   chipFile // the result so far
}

func newStack(start Chip) *stack { return &stack{start: start, file: chipFile{Chip: start}} }

func (s *stack) push(layer *config.Node) error {
	if err := config.Decode(layer, &s.file); err != nil {
		return err
	}
	if err := reconcile(&s.file.Weights, layer.Get("weights")); err != nil {
		return err
	}
	if path, ok := schemeOf(layer); ok {
		scheme, err := neurons.LoadScheme(path)
		if _, located := errors.AsType[*config.Error](err); located {
			return err
		} else if err != nil {
			return layer.Get("state").Get("scheme").Errorf("%w", err)
		}
		s.file.State.Scheme = scheme
	}
	s.layers = append(s.layers, layer)
	return nil
}

// schemeOf returns the built-in scheme or the path that a layer names, if it does.
func schemeOf(layer *config.Node) (nameOrPath string, ok bool) {
	n := layer.Get("state").Get("scheme")
	switch {
	case n == nil || n.Kind != config.Scalar || neurons.IsSchemeText(n.Text):
		return "", false
	case slices.Contains(neuron.Schemes(), strings.ToLower(n.Text)):
		return strings.ToLower(n.Text), true
	}
	return config.Resolve(filepath.Dir(layer.File), n.Text), true
}

// reconcile makes the size of a weight follow the keys that the last layer gave.
func reconcile(w *WeightSpec, given *config.Node) error {
	bits, bins := given.Get("bits"), given.Get("bins")
	format, isFloat := weights.FloatFormat(*w)
	switch {
	case bins != nil && w.Bins > 0:
		if bits != nil && w.Bits != weights.FieldBits(*w) {
			return bins.Errorf("%d bins take %d bits, but weights.bits is %d; give one of the two", w.Bins, weights.FieldBits(*w), w.Bits)
		}
		w.Bits = weights.FieldBits(*w)
	case bits != nil:
		w.Bins = 0
	case isFloat && given.Get("table") != nil:
		w.Bits, w.Bins = format.Width(), 0
	}
	return nil
}

// finish applies the settings as the last layer, and validates the chip.
func (s *stack) finish(sets []string) (*Chip, error) {
	layer, err := config.ParseSettings("--set", sets)
	if err != nil {
		return nil, err
	}
	if err := config.Decode(layer, new(Chip)); err != nil { // unlike a file, it has no base
		return nil, err
	}
	if err := s.push(layer); err != nil {
		return nil, err
	}
	if err := s.file.Validate(); err != nil {
		return nil, s.blame(err)
	}
	return &s.file.Chip, nil
}

// YAML returns a chip file that gives every key, and that loads back as c.
func (c *Chip) YAML() []byte { return append([]byte("version: 1\n"), config.YAML(c)...) }

// MarshalJSON writes the keys of a chip file, with numbers in their keys' units.
func (c Chip) MarshalJSON() ([]byte, error) { return config.JSON(c) }

// UnmarshalJSON is the inverse of MarshalJSON. It refuses unknown keys, but does
// not call [Chip.Validate].
func (c *Chip) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	root, err := config.Parse("chip.json", data)
	if err == nil {
		err = config.Decode(root, c)
	}
	if e, ok := errors.AsType[*config.Error](err); ok {
		e.File, e.Key = "", config.Join("chip", e.Key) // the line is not that of the caller's file
	}
	return err
}
