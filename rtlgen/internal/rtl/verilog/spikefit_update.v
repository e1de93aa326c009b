`default_nettype none

// Updates the neurons of a core, one after another. With the tick in cycle 0,
// neuron i takes the NEURON_CYCLES cycles from STEP_CYCLES + i*NEURON_CYCLES:
//
//   0                     read its state, its parameters and its excitatory slot
//   1                     read its inhibitory slot
//   from 0                draw its Poisson input, in 13 cycles and the bits of THRESHOLDS
//   last - INPUT_CYCLES   add that to its slot
//   last                  write its state, and fire
//
// spikefit_neuron does the arithmetic in as many of the last cycles as it needs.
module spikefit_update #(
    parameter integer NEURONS       = 1,
    parameter integer TARGET_BITS   = 1,
    parameter integer FIRST_INDEX   = 0,  // of neuron 0 in its population
    parameter integer FIRST_NEURON  = 0,  // the same in the network
    parameter integer PARAMS_DEPTH  = 1,
    parameter integer THRESHOLDS    = 0,  // 0 without Poisson input
    parameter integer ENTRY_BITS    = 1,
    parameter integer RING_BITS     = 1,
    parameter integer CIRCUIT       = 0,  // the N of spikefit_neuron_N
    parameter integer STATE_BITS    = 1,
    parameter integer PARAMS_BITS   = 1,
    parameter [63:0]  ROUNDING_KEY  = 0,
    parameter integer STEP_CYCLES   = 1,  // at least 1
    parameter integer NEURON_CYCLES = 4,
    parameter integer INPUT_CYCLES  = 1,  // the circuit reads its inputs in so many last cycles
    parameter         PREFIX        = ""
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   tick,
    input  wire [           31:0] step,
    input  wire                   frozen,           // take the time, but change nothing
    output reg                    busy,             // from the cycle after the tick
    output reg  [TARGET_BITS-1:0] neuron,
    output wire                   ring_take,        // read and clear a slot of the neuron
    output wire                   ring_inhibitory,
    input  wire [  RING_BITS-1:0] ring_sum,         // in the next cycle
    output wire                   written,
    output wire [ STATE_BITS-1:0] state,            // that is written
    output wire                   fired
);
  localparam integer LAST = NEURONS - 1;
  localparam integer AT_START = NEURON_CYCLES - 1;
  localparam integer AFTER_TICK = AT_START + STEP_CYCLES - 1;
  localparam integer COUNTER_BITS = $clog2(AFTER_TICK + 1);

  // left says how many of the neuron's cycles follow this one.
  reg [COUNTER_BITS-1:0] counter;
  wire [31:0] left = {{(32 - COUNTER_BITS) {1'b0}}, counter};
  wire start = left == AT_START;
  wire more = neuron != LAST[TARGET_BITS-1:0];
  reg second, third, last;

  always @(posedge clk)
    if (rst) {busy, counter, second, third, last} <= 0;
    else if (tick) begin
      {busy, counter} <= {1'b1, AFTER_TICK[COUNTER_BITS-1:0]};
      neuron <= 0;
    end else if (busy) begin
      {second, third, last} <= {start, second, left == 1};
      if (!last) counter <= counter - 1;
      else if (more) {counter, neuron} <= {AT_START[COUNTER_BITS-1:0], neuron + 1'b1};
      else busy <= 0;
    end

  wire [31:0] address = {{(32 - TARGET_BITS) {1'b0}}, neuron};
  wire [STATE_BITS-1:0] old_state;
  wire [PARAMS_BITS-1:0] parameters;
  spikefit_ram #(.WIDTH(STATE_BITS), .DEPTH(NEURONS), .PREFIX(PREFIX), .NAME("state")) states (
      .clk(clk), .read(start), .read_address(address), .read_data(old_state),
      .write(written), .write_address(address), .write_data(state)
  );
  spikefit_rom #(.WIDTH(PARAMS_BITS), .DEPTH(PARAMS_DEPTH), .PREFIX(PREFIX), .NAME("params")) params (
      .clk(clk), .read(start), .address(PARAMS_DEPTH > 1 ? address : 32'd0), .data(parameters)
  );

  assign ring_take = start || second;
  assign ring_inhibitory = second;

  reg [RING_BITS-1:0] input_ex, input_in;
  wire [RING_BITS-1:0] driven;  // the input of the drive's sign, with the drive added
  wire drives_in;
  wire gather = THRESHOLDS > 0 && left == INPUT_CYCLES;
  always @(posedge clk)
    if (second) input_ex <= ring_sum;
    else if (third) input_in <= ring_sum;
    else if (gather && drives_in) input_in <= driven;
    else if (gather) input_ex <= driven;

  generate
    if (THRESHOLDS > 0) begin : drive
      localparam integer COUNT_BITS = $clog2(THRESHOLDS + 1);
      wire [ENTRY_BITS+COUNT_BITS-1:0] amount;
      spikefit_poisson #(
          .THRESHOLDS(THRESHOLDS), .COUNT_BITS(COUNT_BITS), .ENTRY_BITS(ENTRY_BITS), .PREFIX(PREFIX)
      ) poisson (
          .clk(clk), .rst(rst), .start(start), .index(FIRST_INDEX + address), .step(step),
          .amount(amount), .inhibitory(drives_in)
      );
      spikefit_add #(.SLOT(RING_BITS), .AMOUNT(ENTRY_BITS + COUNT_BITS)) add (
          .slot(drives_in ? input_in : input_ex), .amount(amount), .sum(driven)
      );
    end else begin : no_drive
      assign {drives_in, driven} = 0;
    end
  endgenerate

  wire fires;
  spikefit_neuron #(
      .CIRCUIT(CIRCUIT), .STATE_BITS(STATE_BITS), .PARAMS_BITS(PARAMS_BITS), .RING_BITS(RING_BITS),
      .ROUNDING_KEY(ROUNDING_KEY), .PREFIX(PREFIX)
  ) arithmetic (
      .clk(clk), .rst(rst), .left(left), .neuron(FIRST_NEURON + address), .step(step),
      .state(old_state), .params(parameters), .input_ex(input_ex), .input_in(input_in), .next(state), .fires(fires)
  );

  assign written = last && !frozen;
  assign fired   = written && fires;
endmodule

`default_nettype wire
