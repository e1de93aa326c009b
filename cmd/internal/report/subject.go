package report

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/network"
)

// formatVersion is that of the JSON documents.
const formatVersion = 1

// A Subject says what was run, in enough detail to repeat it. It opens every
// JSON document.
type Subject struct {
	Version int         `json:"version"`
	Program string      `json:"spikefit"` // its version
	Command []string    `json:"command"`  // the arguments
	Network NetworkInfo `json:"network"`
	Chip    *hw.Chip    `json:"chip,omitempty"` // with every key

	Suggest Suggest `json:"-"`
}

// NetworkInfo identifies a network as it was run.
type NetworkInfo struct {
	Name        string   `json:"name"`
	Files       []string `json:"files,omitempty"`
	Fingerprint string   `json:"fingerprint"`
	Scale       float64  `json:"scale"`
	StepMs      float64  `json:"dt_ms"`
	DurationMs  float64  `json:"duration_ms"`
	TransientMs float64  `json:"transient_ms"`
}

// NewSubject describes a command's network and its chip, which may be nil.
func NewSubject(program string, command []string, net *network.Network, chip *hw.Chip, suggest Suggest) Subject {
	return Subject{formatVersion, program, command, NetworkInfo{
		Name: net.Name, Files: net.Files, Fingerprint: net.Fingerprint(), Scale: cmp.Or(net.Scale, 1),
		StepMs: net.Step, DurationMs: net.Duration, TransientMs: net.Transient,
	}, chip, suggest}
}

// ScaleNote says what scaling by a factor does, or nothing if it is 1.
func ScaleNote(scale float64) string {
	if scale == 1 {
		return ""
	}
	return fmt.Sprintf("At scale %g, rates are roughly kept but correlations are not; confirm a design at full scale.", scale)
}

// title names the network and where it ran.
func (s Subject) title() string {
	if s.Chip == nil {
		return s.networkName() + " on the golden model"
	}
	return s.networkName() + " on " + chipName(s.Chip)
}

// chipName names a chip by its preset and the keys that differ from that.
func chipName(c *hw.Chip) string {
	const shown = 6
	preset := c.NearestPreset()
	settings := c.Differences(preset)
	if more := len(settings) - shown; more > 1 {
		settings = append(settings[:shown], prose.Plural(more, "more key"))
	}
	name := preset.Name + prefixed(" with ", list(settings))
	if c.Name != preset.Name {
		return c.Name + " (" + name + ")"
	}
	return name
}

func (s Subject) networkName() string {
	if s.Network.Scale != 1 {
		return fmt.Sprintf("%s at scale %g", s.Network.Name, s.Network.Scale)
	}
	return s.Network.Name
}

func (s Subject) times() string {
	if s.Network.TransientMs == 0 {
		return prose.ModelTime(s.Network.DurationMs) + " observed"
	}
	return prose.ModelTime(s.Network.DurationMs) + " observed after " + prose.ModelTime(s.Network.TransientMs)
}

// design sums up the chip keys that most comparisons are about.
func (s Subject) design(placed emulator.Formats) string {
	w, state := s.Chip.Weights, s.Chip.State
	weights := fmt.Sprintf("%d-bit weights (%s)", w.Bits, w.Table)
	if w.Bins > 0 {
		weights = fmt.Sprintf("%s (%s)", prose.Plural(w.Bins, "weight bin"), w.Table)
	}
	number := func(n hw.Number, format fixedpoint.Format) string {
		if n.Bare > 0 {
			return fmt.Sprintf("%d bits (%v)", n.Bare, format)
		}
		return n.String()
	}
	if placed.Own != "" {
		return fmt.Sprintf("%s, %s, rounding %s", weights, placed.Own, state.Rounding)
	}
	return fmt.Sprintf("%s, voltage %s, current %s, rounding %s",
		weights, number(state.Voltage, placed.Voltage), number(state.Current, placed.Current), state.Rounding)
}

// repeatBlocks is the last section of a page.
func (s Subject) repeatBlocks() []block {
	blocks := []block{{
		Text:    "This command made the report. The same files and seeds give the same spikes on any machine.",
		Code:    CommandLine(s.Command),
		Caption: fmt.Sprintf("Time step %s; %s. Network fingerprint %.16s.", prose.ModelTime(s.Network.StepMs), s.times(), s.Network.Fingerprint),
	}}
	if s.Chip != nil {
		blocks = append(blocks, block{Fold: "Every key of the chip", Code: string(s.Chip.YAML())})
	}
	return blocks
}

var (
	plainWord = regexp.MustCompile(`^[\w./:=,+@%-]+$`)
	// shellWord matches a word of a CommandLine, and a flag together with its value.
	shellWord = regexp.MustCompile(`(?:--[\w-]+ )?(?:'[^']*'|\\'|[^\s'\\])+`)
)

// CommandLine returns spikefit's arguments as one would type them in a shell.
func CommandLine(args []string) string {
	words := []string{"spikefit"}
	for _, arg := range args {
		if !plainWord.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(outdir.Printable(arg), "'", `'\''`) + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}
