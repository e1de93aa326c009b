`default_nettype none

// Drops the low DROP bits of a signed x by rounding, and brings the result into
// OUT bits. IN must be above DROP + OUT, and leave room to round up.
module spikefit_narrow #(
    parameter integer IN       = 4,
    parameter integer DROP     = 1,
    parameter integer OUT      = 2,
    parameter integer SIGNED   = 1,  // y has a sign
    parameter integer ROUNDING = 0,  // 0 floor, 1 zero, 2 nearest, 3 even, 4 stochastic
    parameter integer WRAP     = 0   // keep the low bits, where 0 saturates
) (
    input  wire [ IN-1:0] x,
    input  wire [   31:0] random,  // stochastic rounding adds its top DROP bits
    output wire [OUT-1:0] y
);
  localparam [DROP-1:0] ONES = {DROP{1'b1}};
  localparam [DROP-1:0] HALF = ~(ONES >> 1);
  localparam [OUT-1:0] LARGEST = {OUT{1'b1}} >> SIGNED;

  // Each rounding adds something below one step, and then takes the floor.
  wire [DROP-1:0] addend =
      ROUNDING == 1 ? (x[IN-1] ? ONES : 0) :
      ROUNDING == 2 ? HALF :
      ROUNDING == 3 ? (x[DROP] ? HALF : ~HALF) :
      ROUNDING == 4 ? random[31-:DROP] : 0;
  wire [IN-1:0] sum = x + {{(IN - DROP) {1'b0}}, addend};

  wire [IN-1:DROP+OUT-SIGNED] excess = sum[IN-1:DROP+OUT-SIGNED];
  wire fits = excess == 0 || SIGNED != 0 && &excess;
  assign y = fits || WRAP != 0 ? sum[DROP+:OUT] : sum[IN-1] ? ~LARGEST : LARGEST;

  wire unused = &{1'b0, sum[DROP-1:0], random};
endmodule

`default_nettype wire
