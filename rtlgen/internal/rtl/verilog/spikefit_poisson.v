`default_nettype none

// Draws the Poisson input of one neuron in one step: a count of spikes, times
// their weight. The count is the number of thresholds that a random word
// reaches. A binary search finds one bit of it in each cycle, so amount is ready
// 13 + COUNT_BITS cycles after start.
module spikefit_poisson #(
    parameter integer THRESHOLDS = 1,
    parameter integer COUNT_BITS = 1,  // to hold THRESHOLDS
    parameter integer ENTRY_BITS = 1,
    parameter         PREFIX     = ""
) (
    input  wire                             clk,
    input  wire                             rst,
    input  wire                             start,
    input  wire [                     31:0] index,  // in the population; must stay
    input  wire [                     31:0] step,
    output reg  [ENTRY_BITS+COUNT_BITS-1:0] amount,
    output wire                             inhibitory
);
  wire [31:0] key0, key1;
  wire [ENTRY_BITS-1:0] weight;
  spikefit_rom #(.WIDTH(65 + ENTRY_BITS), .DEPTH(1), .PREFIX(PREFIX), .NAME("drive")) drive (
      .clk(clk), .read(rst), .address(32'd0), .data({inhibitory, weight, key1, key0})
  );

  wire mixing;
  wire [31:0] x, y;
  spikefit_threefry threefry (
      .clk(clk), .rst(rst), .start(start), .key0(key0), .key1(key1),
      .counter0(index >> 1), .counter1(step), .busy(mixing), .x(x), .y(y)
  );

  // trial is the one bit of count that is being decided. It is kept if the word
  // reaches threshold number count + trial - 1.
  reg [COUNT_BITS-1:0] count, trial;
  wire [31:0] threshold;
  wire searching = !mixing && trial != 0;
  wire exists = {1'b0, count | trial} < THRESHOLDS[COUNT_BITS:0] + 1'b1;
  wire reached = searching && exists && (index[0] ? y : x) >= threshold;
  wire [COUNT_BITS-1:0] next_count = reached ? count | trial : count;
  wire [COUNT_BITS-1:0] next_trial = searching ? trial >> 1 : trial;
  wire [COUNT_BITS-1:0] address = next_count | next_trial - 1'b1;

  spikefit_rom #(.WIDTH(32), .DEPTH(THRESHOLDS), .PREFIX(PREFIX), .NAME("poisson")) poisson (
      .clk(clk), .read(next_trial != 0), .address({{(32 - COUNT_BITS) {1'b0}}, address}), .data(threshold)
  );

  always @(posedge clk)
    if (start) begin
      count  <= 0;
      trial  <= ~({COUNT_BITS{1'b1}} >> 1);
      amount <= 0;
    end else if (searching) begin
      count  <= next_count;
      trial  <= next_trial;
      amount <= (amount << 1) + (reached ? {{COUNT_BITS{1'b0}}, weight} : 0);
    end
endmodule

`default_nettype wire
