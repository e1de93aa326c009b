package hw

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/internal/config"
)

// Differences returns the settings that make base into c, as [Chip.With] takes
// them. The name and the description are not among them, and a scheme from a file
// is given by the path that it was read from.
func (c *Chip) Differences(base *Chip) []string {
	var settings []string
	for _, s := range config.Differences(c, base) {
		if s.Key == "state.scheme" {
			settings = append(settings, s.Key+"="+neurons.SchemeSource(c.State.Scheme))
		} else if s.Key != "name" && s.Key != "description" {
			settings = append(settings, s.Key+"="+strings.ReplaceAll(s.Value, " ", ""))
		}
	}
	return settings
}

// NearestPreset returns the preset that c is named after, or else the one from
// which it differs in the fewest keys.
func (c *Chip) NearestPreset() *Chip {
	var nearest *Chip
	for _, name := range Presets() {
		preset, err := Load(name)
		switch {
		case err != nil:
			panic(err) // a test loads every preset
		case name == c.Name:
			return preset
		case nearest == nil || len(c.Differences(preset)) < len(c.Differences(nearest)):
			nearest = preset
		}
	}
	return nearest
}

// ShortYAML returns a chip file that loads back as c. Its base is the
// [Chip.NearestPreset], and it gives only the keys that differ from that.
func (c *Chip) ShortYAML() []byte {
	preset := c.NearestPreset()
	base := *preset
	base.Name, base.Description = "", "" // a file inherits neither
	text, section := bytes.NewBufferString(fmt.Sprintf("version: 1\nbase: %s\n", preset.Name)), []string(nil)
	for _, s := range config.Differences(c, &base) {
		path := strings.Split(s.Key, ".")
		last := len(path) - 1
		for depth := range last {
			if depth >= len(section) || !slices.Equal(section[:depth+1], path[:depth+1]) {
				fmt.Fprintf(text, "%*s%s:\n", 2*depth, "", path[depth])
			}
		}
		section = path[:last]
		fmt.Fprintf(text, "%*s%s: %s\n", 2*last, "", path[last], s.Value)
	}
	return text.Bytes()
}
