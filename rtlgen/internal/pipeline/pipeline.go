// Package pipeline writes the Verilog of a neuron's circuit, as a schedule has
// placed it in time. docs/verilog.md describes the module.
package pipeline

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/schedule"
)

// A Table is the memory in which a circuit looks words up.
type Table struct {
	Name  string // its file is PREFIX + Name + ".mem"
	Depth int
}

// A module is the Verilog of one circuit, while it is written.
type module struct {
	bytes.Buffer
	*schedule.Schedule
	table Table

	cycles [][]circuit.Ref // the operations, by the cycles left
	keeps  [][]*value      // the units' results that move to a register, likewise
	values []value         // by operation
	units  []*unit
	unitOf map[circuit.Ref]*unit
}

// Module returns a Verilog-2005 module that computes a scheduled circuit. It
// needs spikefit_threefry if the circuit takes random words.
func Module(name string, s *schedule.Schedule, table Table) []byte {
	m := &module{
		Schedule: s, table: table, unitOf: map[circuit.Ref]*unit{},
		cycles: make([][]circuit.Ref, s.Least()), keeps: make([][]*value, s.Least()),
	}
	for i, left := range s.Left {
		if left != schedule.Never && s.Circuit.Ops[i].Kind != circuit.Random {
			m.cycles[left] = append(m.cycles[left], circuit.Ref(i))
		}
	}
	m.locate()

	c := s.Circuit
	m.line(0, head, s.Least(), s.InputCycles, name, WordBits(c.State)-1, WordBits(c.Params)-1, c.InputBits-1)
	m.unpack("state", "state", c.State)
	m.unpack("param", "params", c.Params)
	m.registers()
	m.threefry()
	m.clocked()
	m.results()
	m.line(0, "endmodule\n/* verilator lint_restore */")
	return m.Bytes()
}

// WordBits returns the width of the module's port for a word, which is at least 1.
func WordBits(ports []circuit.Port) int {
	bits := 0
	for _, p := range ports {
		bits += p.Bits
	}
	return max(bits, 1)
}

const head = `// The arithmetic of one neuron in one step, written by spikefit from the lines of
// its model. It works in the last %d cycles of the neuron, while left counts down
// to 0. state and params must be there in all but the first of these, and the
// inputs in the last %d. next and fires are ready in the last.
//
// tN is the value of operation N in the cycle that computes it, and rN after that.
// The module shares its file, rounding leaves low bits unread, and a tN is set at once:
/* verilator lint_save */
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSED */
/* verilator lint_off BLKSEQ */
module %s #(
    parameter [63:0] ROUNDING_KEY = 0,
    parameter        PREFIX       = ""
) (
    input  wire clk,
    input  wire rst,
    input  wire [31:0] left,
    input  wire [31:0] neuron,  // in the network
    input  wire [31:0] step,
    input  wire [%[4]d:0] state,
    input  wire [%[5]d:0] params,
    input  wire [%[6]d:0] input_ex,
    input  wire [%[6]d:0] input_in,
    output wire [%[4]d:0] next,
    output wire fires
);`

func (m *module) line(indent int, format string, args ...any) {
	fmt.Fprintf(m, "%*s%s\n", 2*indent, "", fmt.Sprintf(format, args...))
}

// unpack names the fields of a word.
func (m *module) unpack(prefix, word string, ports []circuit.Port) {
	lsb := 0
	for _, p := range ports {
		if p.Bits > 0 {
			m.line(1, "wire %v = %s[%d:%d];", field(prefix, p), word, lsb+p.Bits-1, lsb)
		}
		lsb += p.Bits
	}
}

func (m *module) registers() {
	m.line(0, "")
	if len(m.Lookups) > 0 {
		m.line(1, "reg [%d:0] words[0:%d];", m.Circuit.TableBits-1, m.table.Depth-1)
		m.line(1, `initial if (PREFIX != "") $readmemh({PREFIX, "%s.mem"}, words);`, m.table.Name)
	}
	for _, u := range m.units {
		if u.start != "" {
			m.line(1, "reg %v;", u.result)
		}
		for _, kept := range u.kept {
			m.line(1, "reg %v;", kept)
		}
	}
	for i, v := range m.values {
		if m.unitOf[circuit.Ref(i)] == nil && v.outlives() {
			m.line(1, "reg %v;", v.late)
		}
	}
}

func (m *module) threefry() {
	if len(m.Draws) == 0 {
		return
	}
	m.line(0, `
  // The number of a draw is added to the key, and stays until the next.
  reg draw;
  reg [31:0] number, last_number;
  always @(posedge clk) last_number <= number;
  always @*
    case (left)`)
	for _, ref := range m.Draws {
		m.line(3, "%d: {draw, number} = {1'b1, 32'd%d};", m.Left[ref], m.Circuit.Ops[ref].N/2)
	}
	m.line(3, `default: {draw, number} = {1'b0, last_number};
    endcase

  wire drawing;
  wire [31:0] random_x, random_y;
  spikefit_threefry threefry (
      .clk(clk), .rst(rst), .start(draw), .key0(ROUNDING_KEY[31:0] + number), .key1(ROUNDING_KEY[63:32]),
      .counter0(neuron), .counter1(step), .busy(drawing), .x(random_x), .y(random_y)
  );`)
}

// clocked writes all cycles but the last. They are branches of one process, so
// that a simulator computes only the operations of the present cycle.
func (m *module) clocked() {
	shared := slices.DeleteFunc(slices.Clone(m.units), func(u *unit) bool { return u.start == "" })
	m.line(0, "\n  always @(posedge clk) begin : cycles")
	for _, u := range shared {
		m.line(2, "reg %s;", u.start)
		for _, o := range u.operands {
			m.line(2, "reg %v;", o.signal)
		}
	}
	for _, u := range shared {
		m.line(2, "%s = 1'b0;", u.start)
		for _, o := range u.operands {
			m.line(2, "%s = %d'bx;", o.name, o.bits)
		}
	}
	m.line(2, "case (left)")
	for left := m.Least() - 1; left > 0; left-- {
		if len(m.cycles[left])+len(m.keeps[left]) > 0 {
			m.cycle(left)
		}
	}
	m.line(3, "default: ;")
	m.line(2, "endcase")
	for _, u := range shared {
		m.line(2, "if (%s) %s <= %s;", u.start, u.result.name, u.action())
	}
	m.line(1, "end")
}

func (m *module) cycle(left int) {
	m.line(3, "%d: begin : left_%[1]d", left)
	for _, ref := range m.cycles[left] {
		if v := &m.values[ref]; m.unitOf[ref] == nil && v.readEarly {
			m.line(4, "reg %v;", v.early)
		}
	}
	for _, ref := range m.cycles[left] {
		switch v := &m.values[ref]; {
		case m.unitOf[ref] != nil:
			m.line(4, "%s", m.start(m.unitOf[ref], ref))
		case !v.readEarly:
			m.line(4, "%s <= %s;", v.late.name, m.logic(ref))
		default:
			m.line(4, "%s = %s;", v.early.name, m.logic(ref))
			if v.outlives() {
				m.line(4, "%s <= %s;", v.late.name, v.early.name)
			}
		}
	}
	for _, v := range m.keeps[left] {
		m.line(4, "%s <= %s;", v.late.name, v.early.name)
	}
	m.line(3, "end")
}

// results writes the last cycle.
func (m *module) results() {
	m.line(0, "")
	for _, ref := range m.cycles[0] {
		m.line(1, "wire %v = %s;", m.values[ref].early, m.logic(ref))
	}
	for i, p := range m.Circuit.State {
		if p.Bits > 0 {
			m.line(1, "wire %v = %s;", field("next", p), m.read(m.Circuit.Next[i], 0).low(p.Bits))
		}
	}
	m.line(1, "assign next  = %s;", word("next", m.Circuit.State))
	m.line(1, "assign fires = %s;", m.read(m.Circuit.Fires, 0).low(1))
}
