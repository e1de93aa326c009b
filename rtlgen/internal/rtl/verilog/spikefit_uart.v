`default_nettype none

// Sends bytes with 8 data bits, no parity and one stop bit.
module spikefit_uart #(
    parameter integer BIT_CYCLES = 12
) (
    input  wire       clk,
    input  wire       rst,
    output wire       ready,
    input  wire       send,  // only when ready
    input  wire [7:0] data,
    output reg        tx = 1
);
  reg [9:0] frame;  // the bits that have yet to go, the next one lowest
  wire waiting;
  wire shift = frame != 0 && !waiting;
  assign ready = frame == 0;

  spikefit_countdown #(.MOST(BIT_CYCLES - 1)) countdown (
      .clk(clk), .rst(rst), .load(shift), .cycles(BIT_CYCLES - 1), .running(waiting)
  );

  always @(posedge clk)
    if (rst) {frame, tx} <= 1;
    else if (send) frame <= {1'b1, data, 1'b0};
    else if (shift) {frame, tx} <= {1'b0, frame};
endmodule

`default_nettype wire
