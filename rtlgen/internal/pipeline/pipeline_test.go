package pipeline_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/circuit/circuittest"
	"github.com/spikefit/spikefit/internal/sim/schedule"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/rtlgen/internal/pipeline"
)

const (
	neurons = 48
	key     = 0x01234567_fffffffe // the third draw wraps its low half
)

// A trial is a random circuit with its module in a folder.
type trial struct {
	*testing.T
	r   *rand.Rand
	s   *schedule.Schedule
	dir string
}

func newTrial(t *testing.T, seed uint64) *trial {
	r := rand.New(rand.NewPCG(seed, 4))
	c := circuittest.Random(r, 5+r.IntN(150), []int{40, 64, circuit.MaxBits}[seed%3])
	tr := &trial{t, r, schedule.New(c, 1+r.IntN(4)), t.TempDir()}
	tr.write("arithmetic.v", string(pipeline.Module("arithmetic", tr.s, pipeline.Table{Name: "table", Depth: circuittest.TableDepth})))
	return tr
}

func (t *trial) write(name, text string) {
	if err := os.WriteFile(filepath.Join(t.dir, name), []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func (t *trial) run(tool string, args ...string) string {
	cmd := exec.Command(testenv.Tool(t, tool), args...)
	cmd.Dir = t.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", tool, err, out)
	}
	return string(out)
}

func (t *trial) sources() []string {
	return []string{"arithmetic.v", testenv.Root(t, "rtlgen/internal/rtl/verilog/spikefit_threefry.v")}
}

// pack returns a line in hexadecimal for each neuron, with the first field at bit 0.
func pack(ports []circuit.Port, columns [][]int64) (lines []string) {
	for j := range columns[0] {
		word, lsb := new(big.Int), 0
		for i, p := range ports {
			field := new(big.Int).SetUint64(uint64(columns[i][j]) & (1<<p.Bits - 1))
			word.Or(word, field.Lsh(field, uint(lsb)))
			lsb += p.Bits
		}
		lines = append(lines, word.Text(16))
	}
	return lines
}

// interpret writes the bench's memories, and returns what it should print.
func (t *trial) interpret() []string {
	c := t.s.Circuit
	table, l := circuittest.Column(t.r, circuittest.TableDepth, c.TableBits, false), circuittest.Lanes(t.r, c, neurons)
	index, step := circuittest.Column(t.r, neurons, 32, false), circuittest.Column(t.r, neurons, 32, false)
	for d := range c.Draws() {
		for j := range neurons {
			x, y := rng.Threefry(key&0xffffffff+uint32(d), key>>32, uint32(index[j]), uint32(step[j]))
			l.Random[2*d][j], l.Random[2*d+1][j] = int64(x), int64(y)
		}
	}
	params, values := c.Params, l.Params
	if len(params) == 0 {
		params, values = []circuit.Port{{Bits: 1}}, [][]int64{index}
	}
	others := []circuit.Port{{Bits: c.InputBits}, {Bits: c.InputBits}, {Bits: 32}, {Bits: 32}}
	t.write("table.mem", strings.Join(pack([]circuit.Port{{Bits: c.TableBits}}, [][]int64{table}), "\n"))
	t.write("words.mem", strings.Join(pack(slices.Concat(c.State, params, others), slices.Concat(l.State, values, l.Input[:], [][]int64{index, step})), "\n"))
	fires := circuit.NewPlainMachine(c, table).Step(l)
	return pack(slices.Concat(c.State, []circuit.Port{{Bits: 1}}), append(l.State, fires))
}

func (t *trial) simulate() []string {
	c, args := t.s.Circuit, []string{"-g2005", "-o", "bench.vvp", testenv.Root(t, "rtlgen/internal/pipeline/testdata/bench.v")}
	for name, value := range map[string]any{
		"STATE": pipeline.WordBits(c.State), "PARAMS": pipeline.WordBits(c.Params), "INPUT": c.InputBits,
		"LEAST": t.s.Least(), "INPUT_CYCLES": t.s.InputCycles, "WORDS": neurons, "KEY": fmt.Sprintf("64'h%x", uint64(key)),
	} {
		args = append(args, fmt.Sprintf("-Pbench.%s=%v", name, value))
	}
	t.run("iverilog", append(args, t.sources()...)...)
	return strings.Fields(t.run("vvp", "-n", "bench.vvp"))
}

// seeds runs a test on the first few seeds, and on many in CI.
func seeds(t *testing.T, few, many uint64, test func(*trial)) {
	for seed := range many {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			if seed >= few {
				testenv.Slow(t)
			}
			test(newTrial(t, seed))
		})
	}
}

func TestModuleEqualsInterpreter(t *testing.T) {
	seeds(t, 20, 200, func(t *trial) {
		want, got := t.interpret(), t.simulate()
		if !slices.Equal(got, want) {
			t.Errorf("the Verilog gives\n%v\nand the interpreter\n%v", got, want)
		}
	})
}

func TestModulePassesLint(t *testing.T) {
	seeds(t, 3, 30, func(t *trial) {
		t.run("verilator", append([]string{"--lint-only", "-Wall", "--top-module", "arithmetic"}, t.sources()...)...)
	})
}

func TestMultiplierIsNoWiderThanItsFactors(t *testing.T) {
	b := circuit.NewBuilder(circuit.Circuit{
		State:  []circuit.Port{{Name: "v", Bits: 16, Signed: true}, {Name: "i", Bits: 12}},
		Params: []circuit.Port{{Name: "k", Bits: 9}}, InputBits: 8,
	})
	v, i := b.Mul(b.State(0), b.Param(0)), b.Mul(b.Param(0), b.State(1))
	c := b.Finish([]circuit.Ref{b.Shift(v, -9), b.Shift(i, -9)}, b.Const(0))
	text := string(pipeline.Module("arithmetic", schedule.New(c, 1), pipeline.Table{}))
	for _, want := range []string{"reg [15:0] a0;", "reg [8:0] b0;", "reg [24:0] product0;"} {
		if !strings.Contains(text, want) {
			t.Errorf("the module lacks %q:\n%s", want, text)
		}
	}
}
