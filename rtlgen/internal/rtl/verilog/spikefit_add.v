`default_nettype none

// Adds an unsigned amount of any width to an unsigned slot, and saturates.
module spikefit_add #(
    parameter integer SLOT   = 1,
    parameter integer AMOUNT = 1
) (
    input  wire [  SLOT-1:0] slot,
    input  wire [AMOUNT-1:0] amount,
    output wire [  SLOT-1:0] sum
);
  localparam integer BITS = (SLOT > AMOUNT ? SLOT : AMOUNT) + 1;

  wire [BITS-1:0] exact = {{(BITS - SLOT) {1'b0}}, slot} + {{(BITS - AMOUNT) {1'b0}}, amount};
  assign sum = |exact[BITS-1:SLOT] ? {SLOT{1'b1}} : exact[SLOT-1:0];
endmodule

`default_nettype wire
