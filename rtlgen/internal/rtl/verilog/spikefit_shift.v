`default_nettype none

// y = x * 2^LEFT in OUT bits, for a signed x. A negative LEFT rounds down.
module spikefit_shift #(
    parameter integer IN   = 1,
    parameter integer OUT  = 1,
    parameter integer LEFT = 0
) (
    input  wire [ IN-1:0] x,
    output wire [OUT-1:0] y
);
  localparam integer BELOW = LEFT > 0 ? LEFT : 1;
  localparam integer ABOVE = LEFT < 0 ? OUT - LEFT : OUT;

  wire [ABOVE+IN+BELOW-1:0] padded = {{ABOVE{x[IN-1]}}, x, {BELOW{1'b0}}};
  assign y = padded[BELOW-LEFT+:OUT];

  wire unused = &{1'b0, padded};
endmodule

`default_nettype wire
