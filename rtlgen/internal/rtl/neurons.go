package rtl

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"

	"github.com/spikefit/spikefit/internal/sim/schedule"
	"github.com/spikefit/spikefit/rtlgen/internal/pipeline"
)

// An update is one circuit for neurons, which some cores share.
type update struct {
	*schedule.Schedule
	number int
	table  pipeline.Table
}

func (u *update) module() string { return fmt.Sprint("spikefit_neuron_", u.number) }

// findUpdates schedules each core's circuit, unless an earlier core has the same.
func (d *design) findUpdates() error {
	all, err := d.img.Updates()
	for core, own := range all {
		i := slices.IndexFunc(d.updates, func(u *update) bool { return reflect.DeepEqual(u.Circuit, own.Circuit) })
		if i < 0 {
			u := &update{Schedule: schedule.New(own.Circuit, d.img.Chip.Core.Multipliers), number: len(d.updates)}
			if own.Table != nil {
				u.table = pipeline.Table{Name: own.Table.Name, Depth: own.Table.Depth}
			}
			i, d.updates = u.number, append(d.updates, u)
		}
		d.updateOf[&d.img.Cores[core]] = d.updates[i]
	}
	return err
}

// neurons returns spikefit_neuron, and the modules among which it picks. They share
// a file, so that a project's list of files holds for every design.
func (d *design) neurons() []byte {
	b := bytes.NewBufferString(pickerHead)
	for _, u := range d.updates {
		fmt.Fprintf(b, pickerCase, u.number, u.module())
	}
	b.WriteString(pickerTail)
	for _, u := range d.updates {
		fmt.Fprintf(b, "\n%s", pipeline.Module(u.module(), u.Schedule, u.table))
	}
	b.WriteString("\n`default_nettype wire\n")
	return b.Bytes()
}

const (
	pickerHead = "`default_nettype none" + `

// Written by spikefit for this design. The first module picks one of the others,
// each of which is the circuit that updates the neurons of some cores.
module spikefit_neuron #(
    parameter integer CIRCUIT      = 0,
    parameter integer STATE_BITS   = 1,
    parameter integer PARAMS_BITS  = 1,
    parameter integer RING_BITS    = 1,
    parameter [63:0]  ROUNDING_KEY = 0,
    parameter         PREFIX       = ""
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire [           31:0] left,
    input  wire [           31:0] neuron,
    input  wire [           31:0] step,
    input  wire [ STATE_BITS-1:0] state,
    input  wire [PARAMS_BITS-1:0] params,
    input  wire [  RING_BITS-1:0] input_ex,
    input  wire [  RING_BITS-1:0] input_in,
    output wire [ STATE_BITS-1:0] next,
    output wire                   fires
);
  generate
`
	pickerCase = `    if (CIRCUIT == %[1]d) begin : circuit_%[1]d
      %[2]s #(.ROUNDING_KEY(ROUNDING_KEY), .PREFIX(PREFIX)) circuit (
          .clk(clk), .rst(rst), .left(left), .neuron(neuron), .step(step), .state(state), .params(params),
          .input_ex(input_ex), .input_in(input_in), .next(next), .fires(fires)
      );
    end
`
	pickerTail = "  endgenerate\nendmodule\n"
)
