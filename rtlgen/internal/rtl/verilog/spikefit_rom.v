`default_nettype none

// A read-only memory, filled from the file PREFIX + NAME + ".mem". A word
// appears one cycle after it is read, and stays until the next read.
module spikefit_rom #(
    parameter integer WIDTH  = 1,
    parameter integer DEPTH  = 1,
    parameter         PREFIX = "",
    parameter         NAME   = ""
) (
    input  wire             clk,
    input  wire             read,
    input  wire [     31:0] address,
    output reg  [WIDTH-1:0] data
);
  localparam integer BITS = DEPTH > 1 ? $clog2(DEPTH) : 1;

  reg [WIDTH-1:0] words[0:DEPTH-1];
  initial if (PREFIX != "") $readmemh({PREFIX, NAME, ".mem"}, words);

  always @(posedge clk) if (read) data <= words[address[BITS-1:0]];

  wire unused = &{1'b0, address[31:BITS]};
endmodule

`default_nettype wire
