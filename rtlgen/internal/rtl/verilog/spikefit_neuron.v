`default_nettype none

// The arithmetic of one neuron in one step, on one multiplier:
//
//   v' = narrow(v*decay_v + shift(ie*gain_ex - ii*gain_in) + shift(bias))
//   ie = narrow(ie*decay_ex + shift(input_ex))
//   ii = narrow(ii*decay_in + shift(input_in))
//
// state and params must stay from the cycle after start. The inputs and the
// random words are read in the cycle of finish, which comes 6 or more cycles
// after start. next and fires are ready in the cycle after that.
module spikefit_neuron #(
    parameter integer VOLTAGE_BITS     = 2,
    parameter integer CURRENT_BITS     = 2,
    parameter integer CURRENT_SIGNED   = 1,
    parameter integer REFRACTORY_BITS  = 1,
    parameter integer COEFFICIENT_BITS = 1,  // F: a gain has F bits, and a decay one more
    parameter integer BIAS_BITS        = 1,
    parameter integer RING_BITS        = 1,
    parameter integer STATE_BITS       = 7,
    parameter integer PARAMS_BITS      = 14,
    parameter integer GAIN_SHIFT       = 0,  // each shift is to the left
    parameter integer BIAS_SHIFT       = 0,
    parameter integer INPUT_EX_SHIFT   = 0,
    parameter integer INPUT_IN_SHIFT   = 0,
    parameter integer ROUNDING         = 0,
    parameter integer WRAP             = 0
) (
    input  wire                   clk,
    input  wire                   start,
    input  wire [ STATE_BITS-1:0] state,
    input  wire [PARAMS_BITS-1:0] params,
    input  wire                   finish,
    input  wire [  RING_BITS-1:0] input_ex,
    input  wire [  RING_BITS-1:0] input_in,
    input  wire [           31:0] random_x,
    input  wire [           31:0] random_y,
    output wire [ STATE_BITS-1:0] next,
    output wire                   fires
);
  function integer max(input integer a, input integer b);
    max = a > b ? a : b;
  endfunction

  // The sums are wide enough never to overflow.
  localparam integer F = COEFFICIENT_BITS;
  localparam integer FACTOR = max(VOLTAGE_BITS, CURRENT_BITS + 1 - CURRENT_SIGNED);
  localparam integer PRODUCT = FACTOR + F + 1;
  localparam integer VOLTAGE_SUM = 2 + max(PRODUCT + max(0, GAIN_SHIFT), BIAS_BITS + BIAS_SHIFT);
  localparam integer CURRENT_SUM = 2 + max(PRODUCT, RING_BITS + 1 + max(INPUT_EX_SHIFT, INPUT_IN_SHIFT));

  wire [VOLTAGE_BITS-1:0] voltage, threshold, reset;
  wire [CURRENT_BITS-1:0] current_ex, current_in;
  wire [REFRACTORY_BITS-1:0] refractory, refractory_steps;
  wire [F:0] decay_v, decay_ex, decay_in;
  wire [F-1:0] gain_ex, gain_in;
  wire [BIAS_BITS-1:0] bias;
  assign {refractory, current_in, current_ex, voltage} = state;
  assign {refractory_steps, reset, threshold, bias, gain_in, gain_ex, decay_in, decay_ex, decay_v} = params;

  // stage[n] is high n cycles after start.
  reg [5:1] stage;
  always @(posedge clk) stage <= {stage[4:1], start};

  wire [FACTOR-1:0] v, ie, ii;
  spikefit_shift #(.IN(VOLTAGE_BITS), .OUT(FACTOR)) extend_v (.x(voltage), .y(v));
  spikefit_shift #(.IN(CURRENT_BITS + 1), .OUT(FACTOR)) extend_ex (
      .x({CURRENT_SIGNED != 0 && current_ex[CURRENT_BITS-1], current_ex}), .y(ie)
  );
  spikefit_shift #(.IN(CURRENT_BITS + 1), .OUT(FACTOR)) extend_in (
      .x({CURRENT_SIGNED != 0 && current_in[CURRENT_BITS-1], current_in}), .y(ii)
  );

  reg [FACTOR-1:0] factor;
  reg [F:0] coefficient;
  always @*
    if (stage[1]) {factor, coefficient} = {ie, 1'b0, gain_ex};
    else if (stage[2]) {factor, coefficient} = {ii, 1'b0, gain_in};
    else if (stage[3]) {factor, coefficient} = {v, decay_v};
    else if (stage[4]) {factor, coefficient} = {ie, decay_ex};
    else {factor, coefficient} = {ii, decay_in};

  // A product is there one stage after its factors, and the last one stays.
  reg [PRODUCT-1:0] product, drive, kept_ex;
  reg [VOLTAGE_SUM-1:0] voltage_sum;
  wire [VOLTAGE_SUM-1:0] leak_term, drive_term, bias_term;
  spikefit_shift #(.IN(PRODUCT), .OUT(VOLTAGE_SUM)) align_leak (.x(product), .y(leak_term));
  spikefit_shift #(.IN(PRODUCT), .OUT(VOLTAGE_SUM), .LEFT(GAIN_SHIFT)) align_drive (.x(drive), .y(drive_term));
  spikefit_shift #(.IN(BIAS_BITS), .OUT(VOLTAGE_SUM), .LEFT(BIAS_SHIFT)) align_bias (.x(bias), .y(bias_term));

  always @(posedge clk)
    if (stage != 0) begin
      product <= $signed(factor) * $signed({1'b0, coefficient});
      if (stage[2]) drive <= product;
      if (stage[3]) drive <= drive - product;
      if (stage[4]) voltage_sum <= leak_term + drive_term + bias_term;
      if (stage[5]) kept_ex <= product;
    end

  wire [CURRENT_SUM-1:0] old_ex, old_in, new_ex, new_in;
  spikefit_shift #(.IN(PRODUCT), .OUT(CURRENT_SUM)) align_old_ex (.x(kept_ex), .y(old_ex));
  spikefit_shift #(.IN(PRODUCT), .OUT(CURRENT_SUM)) align_old_in (.x(product), .y(old_in));
  spikefit_shift #(.IN(RING_BITS + 1), .OUT(CURRENT_SUM), .LEFT(INPUT_EX_SHIFT)) align_new_ex (
      .x({1'b0, input_ex}), .y(new_ex)
  );
  spikefit_shift #(.IN(RING_BITS + 1), .OUT(CURRENT_SUM), .LEFT(INPUT_IN_SHIFT)) align_new_in (
      .x({1'b0, input_in}), .y(new_in)
  );

  wire [VOLTAGE_BITS-1:0] narrow_v;
  wire [CURRENT_BITS-1:0] narrow_ex, narrow_in;
  spikefit_narrow #(
      .IN(VOLTAGE_SUM), .DROP(F), .OUT(VOLTAGE_BITS), .SIGNED(1), .ROUNDING(ROUNDING), .WRAP(WRAP)
  ) round_v (.x(voltage_sum), .random(random_x), .y(narrow_v));
  spikefit_narrow #(
      .IN(CURRENT_SUM), .DROP(F), .OUT(CURRENT_BITS), .SIGNED(CURRENT_SIGNED), .ROUNDING(ROUNDING), .WRAP(WRAP)
  ) round_ex (.x(old_ex + new_ex), .random({random_y[31:16], 16'd0}), .y(narrow_ex));
  spikefit_narrow #(
      .IN(CURRENT_SUM), .DROP(F), .OUT(CURRENT_BITS), .SIGNED(CURRENT_SIGNED), .ROUNDING(ROUNDING), .WRAP(WRAP)
  ) round_in (.x(old_in + new_in), .random({random_y[15:0], 16'd0}), .y(narrow_in));

  reg [VOLTAGE_BITS-1:0] next_v;
  reg [CURRENT_BITS-1:0] next_ex, next_in;
  always @(posedge clk) if (finish) {next_v, next_ex, next_in} <= {narrow_v, narrow_ex, narrow_in};

  assign fires = refractory == 0 && $signed(next_v) >= $signed(threshold);
  assign next =
      refractory != 0 ? {refractory - 1'b1, next_in, next_ex, voltage} :
      fires ? {refractory_steps, next_in, next_ex, reset} : {refractory, next_in, next_ex, next_v};
endmodule

`default_nettype wire
