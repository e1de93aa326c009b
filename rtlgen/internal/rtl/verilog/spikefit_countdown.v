`default_nettype none

// After load, running is high for the next `cycles` cycles, which are at most
// MOST.
module spikefit_countdown #(
    parameter integer MOST = 1
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        load,
    input  wire [31:0] cycles,
    output wire        running
);
  localparam integer BITS = MOST > 0 ? $clog2(MOST + 1) : 1;

  reg [BITS-1:0] left;
  assign running = left != 0;

  always @(posedge clk)
    if (rst) left <= 0;
    else if (load) left <= cycles[BITS-1:0];
    else if (running) left <= left - 1;

  wire unused = &{1'b0, cycles[31:BITS]};
endmodule

`default_nettype wire
