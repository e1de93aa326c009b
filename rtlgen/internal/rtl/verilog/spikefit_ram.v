`default_nettype none

// A memory with a read port like that of spikefit_rom, and a write port.
// Reading a word in the cycle in which it is written is undefined.
module spikefit_ram #(
    parameter integer WIDTH  = 1,
    parameter integer DEPTH  = 1,
    parameter integer ZEROED = 0,   // starts at zero, in place of a file
    parameter         PREFIX = "",
    parameter         NAME   = ""
) (
    input  wire             clk,
    input  wire             read,
    input  wire [     31:0] read_address,
    output reg  [WIDTH-1:0] read_data,
    input  wire             write,
    input  wire [     31:0] write_address,
    input  wire [WIDTH-1:0] write_data
);
  localparam integer BITS = DEPTH > 1 ? $clog2(DEPTH) : 1;

  (* no_rw_check *) reg [WIDTH-1:0] words[0:DEPTH-1];

  generate
    if (ZEROED != 0) begin : zeroed
      integer i;
      initial for (i = 0; i < DEPTH; i = i + 1) words[i] = 0;
    end else begin : loaded
      initial if (PREFIX != "") $readmemh({PREFIX, NAME, ".mem"}, words);
    end
  endgenerate

  always @(posedge clk) begin
    if (read) read_data <= words[read_address[BITS-1:0]];
    if (write) words[write_address[BITS-1:0]] <= write_data;
  end

  wire unused = &{1'b0, read_address[31:BITS], write_address[31:BITS]};
endmodule

`default_nettype wire
