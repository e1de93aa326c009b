package hw

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw/internal/keys"
	"github.com/spikefit/spikefit/internal/config"
)

// blame points an error from Validate at a line that the user wrote. Validate
// names one key of a contradiction, which may be an inherited one. The other is
// found by experiment, so that no check has to list the keys that it reads.
func (s *stack) blame(err error) error {
	e, ok := errors.AsType[*keys.Error](err)
	if !ok {
		return fmt.Errorf("chip %s: %w", s.file.Name, err)
	}
	problem := e.Problem
	if file, base := s.missingBase(); base != "" {
		cause, _, _ := strings.Cut(problem, "; ")
		problem = fmt.Sprintf(`%s; %s has no "base", so it starts from %s: add "base: %s"`, cause, file, defaultBase, base)
	}
	origin := s.origin(e.Key)
	if n := s.culprit(e); n != nil {
		return n.Errorf("%s does not go with the %s of %s: %s", n.Text, e.Key, s.place(origin), problem)
	}
	if origin != nil && !isPreset(origin) {
		return origin.Errorf("%s", problem)
	}
	return fmt.Errorf("chip %s: %s: %s", s.file.Name, e.Key, problem)
}

// origin returns the node that set a key last, or nil.
func (s *stack) origin(key string) *config.Node {
	for _, layer := range slices.Backward(s.layers) {
		if n := layer.Nearest(key); n.Path == key {
			return n
		}
	}
	return nil
}

func isPreset(n *config.Node) bool {
	_, builtin := Preset(n.File)
	return builtin
}

// place names where an inherited value was set, which is unknown if origin is nil.
func (s *stack) place(origin *config.Node) string {
	switch {
	case origin == nil && s.start.Name != "":
		return s.start.Name
	case origin == nil:
		return "its base"
	case isPreset(origin):
		return origin.File
	}
	return fmt.Sprintf("%s:%d", origin.File, origin.Line)
}

// culprit returns a value that brings on the error, from the layers above the one
// that set its key: the last without which the chip is valid, or else, since there
// may be several faults, the last that gives the error alone.
func (s *stack) culprit(e *keys.Error) *config.Node {
	first := len(s.layers)
	for first > 0 && !isPreset(s.layers[first-1]) && s.layers[first-1].Nearest(e.Key).Path != e.Key {
		first--
	}
	below, above := s.layers[:first], s.layers[first:]
	with := func(keep func(*config.Node) bool) error {
		layers := slices.Clone(below)
		for _, layer := range above {
			layers = append(layers, pruned(layer, keep))
		}
		return replay(s.start, layers)
	}
	var suspects []*config.Node
	for _, layer := range above {
		suspects = appendValues(suspects, layer)
	}
	slices.Reverse(suspects)
	for _, n := range suspects {
		if with(func(other *config.Node) bool { return other != n }) == nil {
			return n
		}
	}
	recurs := func(err error) bool {
		again, ok := errors.AsType[*keys.Error](err)
		return ok && again.Key == e.Key
	}
	if recurs(replay(s.start, below)) {
		return nil
	}
	for _, n := range suspects {
		if recurs(with(func(other *config.Node) bool { return other == n })) {
			return n
		}
	}
	return nil
}

// missingBase returns the user's file that has no base, and a preset on which the
// chip would be valid, if there are both. Silicon is no start for a design of one's own.
func (s *stack) missingBase() (file, base string) {
	if len(s.layers) < 3 || isPreset(s.layers[1]) { // the default base, a file, the settings
		return "", ""
	}
	for _, name := range Presets() {
		if preset, err := Load(name); err == nil && !preset.Silicon && replay(*preset, s.layers[1:]) == nil {
			return s.layers[1].File, name
		}
	}
	return "", ""
}

// replay returns what is wrong with the chip that layers make of start.
func replay(start Chip, layers []*config.Node) error {
	s := newStack(start)
	for _, layer := range layers {
		if err := s.push(layer); err != nil {
			return err
		}
	}
	return s.file.Validate()
}

// appendValues appends the values of a document that are not sections.
func appendValues(values []*config.Node, n *config.Node) []*config.Node {
	if n.Kind != config.Map {
		return append(values, n)
	}
	for _, item := range n.Items {
		values = appendValues(values, item)
	}
	return values
}

// pruned returns a copy of a document with only the values to keep.
func pruned(n *config.Node, keep func(*config.Node) bool) *config.Node {
	section := *n
	section.Items = nil
	for _, item := range n.Items {
		if item.Kind == config.Map {
			section.Items = append(section.Items, pruned(item, keep))
		} else if keep(item) {
			section.Items = append(section.Items, item)
		}
	}
	return &section
}
