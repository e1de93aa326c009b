`default_nettype none

// Updates the neurons of a core, one after another. With the tick in cycle 0,
// neuron i takes the NEURON_CYCLES cycles from STEP_CYCLES + i*NEURON_CYCLES:
//
//   0          read its state, its parameters and its excitatory slot
//   1          read its inhibitory slot
//   1 to 5     multiply
//   0 to 12    draw the random words; the Poisson search follows
//   last - 2   add the Poisson input to its slot
//   last - 1   round
//   last       write its state, and fire
//
// So NEURON_CYCLES must be at least 8; 15 with stochastic rounding; and 16 plus
// the bits of THRESHOLDS with Poisson input.
module spikefit_update #(
    parameter integer NEURONS          = 1,
    parameter integer TARGET_BITS      = 1,
    parameter integer FIRST_INDEX      = 0,  // of neuron 0 in its population
    parameter integer FIRST_NEURON     = 0,  // the same in the network
    parameter integer PARAMS_DEPTH     = 1,
    parameter integer THRESHOLDS       = 0,  // 0 without Poisson input
    parameter integer ENTRY_BITS       = 1,
    parameter integer VOLTAGE_BITS     = 2,
    parameter integer CURRENT_BITS     = 2,
    parameter integer CURRENT_SIGNED   = 1,
    parameter integer REFRACTORY_BITS  = 1,
    parameter integer COEFFICIENT_BITS = 1,
    parameter integer BIAS_BITS        = 1,
    parameter integer RING_BITS        = 1,
    parameter integer STATE_BITS       = 7,
    parameter integer PARAMS_BITS      = 14,
    parameter integer GAIN_SHIFT       = 0,
    parameter integer BIAS_SHIFT       = 0,
    parameter integer INPUT_EX_SHIFT   = 0,
    parameter integer INPUT_IN_SHIFT   = 0,
    parameter integer ROUNDING         = 0,
    parameter integer WRAP             = 0,
    parameter [63:0]  ROUNDING_KEY     = 0,
    parameter integer STEP_CYCLES      = 1,  // at least 1
    parameter integer NEURON_CYCLES    = 8,
    parameter         PREFIX           = ""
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

  // The second, third and last three cycles of a neuron follow the countdown.
  reg fresh, second, third, finish, last;
  wire waiting;
  wire start = fresh && !waiting;
  wire gather = busy && !fresh && !waiting && !finish && !last;
  wire more = neuron != LAST[TARGET_BITS-1:0];

  spikefit_countdown #(.MOST(STEP_CYCLES > NEURON_CYCLES ? STEP_CYCLES - 1 : NEURON_CYCLES - 1)) countdown (
      .clk(clk), .rst(rst), .load(tick || start),
      .cycles(tick ? STEP_CYCLES - 1 : NEURON_CYCLES - 4), .running(waiting)
  );

  always @(posedge clk)
    if (rst) {busy, fresh, second, third, finish, last} <= 0;
    else if (tick) begin
      {busy, fresh} <= 2'b11;
      neuron <= 0;
    end else if (busy) begin
      {second, third, finish, last} <= {start, second, gather, finish};
      if (start) fresh <= 0;
      if (last) {busy, fresh} <= {2{more}};
      if (last && more) neuron <= neuron + 1;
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
  always @(posedge clk)
    if (second) input_ex <= ring_sum;
    else if (third) input_in <= ring_sum;
    else if (gather && drives_in) input_in <= driven;
    else if (gather) input_ex <= driven;

  wire [31:0] random_x, random_y;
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
      assign {drives_in, driven} = {1'b0, input_ex};
    end

    if (ROUNDING == 4) begin : stochastic
      wire unused_busy;
      spikefit_threefry threefry (
          .clk(clk), .rst(rst), .start(start), .key0(ROUNDING_KEY[31:0]), .key1(ROUNDING_KEY[63:32]),
          .counter0(FIRST_NEURON + address), .counter1(step), .busy(unused_busy), .x(random_x), .y(random_y)
      );
    end else begin : deterministic
      assign {random_x, random_y} = 0;
      wire unused = &{1'b0, step};
    end
  endgenerate

  wire fires;
  spikefit_neuron #(
      .VOLTAGE_BITS(VOLTAGE_BITS), .CURRENT_BITS(CURRENT_BITS), .CURRENT_SIGNED(CURRENT_SIGNED),
      .REFRACTORY_BITS(REFRACTORY_BITS), .COEFFICIENT_BITS(COEFFICIENT_BITS), .BIAS_BITS(BIAS_BITS),
      .RING_BITS(RING_BITS), .STATE_BITS(STATE_BITS), .PARAMS_BITS(PARAMS_BITS),
      .GAIN_SHIFT(GAIN_SHIFT), .BIAS_SHIFT(BIAS_SHIFT),
      .INPUT_EX_SHIFT(INPUT_EX_SHIFT), .INPUT_IN_SHIFT(INPUT_IN_SHIFT), .ROUNDING(ROUNDING), .WRAP(WRAP)
  ) arithmetic (
      .clk(clk), .start(start), .state(old_state), .params(parameters),
      .finish(finish), .input_ex(input_ex), .input_in(input_in), .random_x(random_x), .random_y(random_y),
      .next(state), .fires(fires)
  );

  assign written = last && !frozen;
  assign fired   = written && fires;
endmodule

`default_nettype wire
