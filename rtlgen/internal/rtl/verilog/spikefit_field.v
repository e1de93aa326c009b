`default_nettype none

// Takes BITS bits out of a word, and extends them with zeros. A field of no
// bits, which a memory leaves out, reads as 0.
module spikefit_field #(
    parameter integer WORD = 1,
    parameter integer LSB  = 0,
    parameter integer BITS = 1   // at most 32
) (
    input  wire [WORD-1:0] word,
    output wire [    31:0] value
);
  localparam [31:0] MASK = ~(32'hffffffff << BITS);

  wire [WORD+31:0] padded = {32'd0, word};
  assign value = padded[LSB+:32] & MASK;

  wire unused = &{1'b0, padded};
endmodule

`default_nettype wire
