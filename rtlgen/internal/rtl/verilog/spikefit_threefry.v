`default_nettype none

// Threefry2x32 with 13 rounds (Salmon et al. 2011), one round in each cycle.
// The counter is read in the cycle of start, and the key must stay. x and y are
// ready 13 cycles after start, when busy has fallen.
module spikefit_threefry (
    input  wire        clk,
    input  wire        rst,
    input  wire        start,  // only when not busy
    input  wire [31:0] key0,
    input  wire [31:0] key1,
    input  wire [31:0] counter0,
    input  wire [31:0] counter1,
    output reg         busy,
    output reg  [31:0] x,
    output reg  [31:0] y
);
  reg [3:0] round;

  // The key enters before every fourth round. The sums that follow are the
  // design's longest path, so those rounds are decoded a cycle ahead.
  reg [3:1] enters;
  wire [31:0] key2 = key0 ^ key1 ^ 32'h1bd11bda;
  wire [31:0] key_x, key_y;
  assign {key_x, key_y} =
      {64{!busy}} & {key0, key1} |
      {64{enters[1]}} & {key1, key2 + 32'd1} |
      {64{enters[2]}} & {key2, key0 + 32'd2} |
      {64{enters[3]}} & {key0, key1 + 32'd3};

  function [63:0] mix(input [31:0] a, input [31:0] b, input [2:0] number);
    reg [31:0] rotated;
    begin
      case (number)
        0: rotated = {b[18:0], b[31:19]};  // left by 13
        1: rotated = {b[16:0], b[31:17]};  // 15
        2: rotated = {b[5:0], b[31:6]};  // 26
        3: rotated = {b[25:0], b[31:26]};  // 6
        4: rotated = {b[14:0], b[31:15]};  // 17
        5: rotated = {b[2:0], b[31:3]};  // 29
        6: rotated = {b[15:0], b[31:16]};  // 16
        7: rotated = {b[7:0], b[31:8]};  // 24
      endcase
      mix = {a + b, rotated ^ (a + b)};
    end
  endfunction

  always @(posedge clk)
    if (rst) {round, busy, enters} <= 0;
    else if (start || busy) begin
      {x, y} <= mix((busy ? x : counter0) + key_x, (busy ? y : counter1) + key_y, round[2:0]);
      round  <= round == 12 ? 0 : round + 1;
      busy   <= round != 12;
      enters <= {round == 11, round == 7, round == 3};
    end
endmodule

`default_nettype wire
