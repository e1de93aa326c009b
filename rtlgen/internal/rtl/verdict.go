package rtl

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A Mismatch is the first place where the Verilog departs from the test vectors.
type Mismatch struct {
	Step   int    `json:"step"`
	Cycle  int64  `json:"cycle"` // from the step's tick
	Core   int    `json:"core"`
	Signal string `json:"signal"` // as "state[3].voltage", "spike[3]", "cycles" or "dropped"
	Got    string `json:"got"`
	Want   string `json:"want"`
}

func (m *Mismatch) Error() string {
	return fmt.Sprintf("step %d, cycle %d, core %d: %s is %s in the Verilog, and the vectors expect %s",
		m.Step, m.Cycle, m.Core, m.Signal, m.Got, m.Want)
}

// parseVerdict reads the line with which spikefit_tb.v ends.
func parseVerdict(line, simulator string, img *hw.Image) (*Result, error) {
	result := &Result{Simulator: simulator}
	var steps, spikes int
	if _, err := fmt.Sscanf(line, "PASS: %d steps, %d spikes, %d cycles", &steps, &spikes, &result.Cycles); err == nil {
		return result, nil
	}
	m := new(Mismatch)
	_, err := fmt.Sscanf(line, "MISMATCH step %d, cycle %d, core %d: %s is 0x%s not 0x%s", &m.Step, &m.Cycle, &m.Core, &m.Signal, &m.Got, &m.Want)
	if err != nil {
		return nil, fmt.Errorf("the test bench's verdict cannot be read: %q", line)
	}
	_, name, _ := strings.Cut(m.Signal, ".")
	field := img.Cores[min(max(m.Core, 0), len(img.Cores)-1)].Memory(mem.State).Field(name)
	m.Got, m.Want = describe(strings.TrimSuffix(m.Got, ","), field), describe(m.Want, field)
	return nil, m
}

// describe is Describe for what a simulator printed.
func describe(hex string, f hw.Field) string {
	bits, err := strconv.ParseUint(hex, 16, 64)
	if err != nil {
		return "undefined (0x" + hex + ")"
	}
	return Describe(bits, f)
}

// Describe gives a count in decimal, and a quantity with its meaning.
func Describe(bits uint64, f hw.Field) string {
	if f.Format == nil {
		return strconv.FormatUint(bits, 10)
	}
	return fmt.Sprintf("%#x (%s)", bits, strings.TrimSpace(fmt.Sprintf("%.6g %s", f.Format.Decode(bits), f.Unit)))
}
