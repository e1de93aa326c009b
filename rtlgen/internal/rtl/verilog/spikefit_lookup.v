`default_nettype none

// Finds what a spike reaches: the run from first up to last. With the spike
// taken in cycle p:
//
//   p + 1              read the block of its group
//   p + 2              read row_index[entry], where entry follows from the block
//   p + 3              read row_index[entry + 1]
//   p + FETCH_CYCLES   found
//
// block, first and last stay until the next spike is taken.
module spikefit_lookup #(
    parameter integer GROUPS       = 1,
    parameter integer BLOCK_BITS   = 1,
    parameter integer INDEX_DEPTH  = 1,
    parameter integer START_BITS   = 1,
    parameter integer FETCH_CYCLES = 4,  // at least 4
    parameter         PREFIX       = ""
) (
    input  wire                  clk,
    input  wire                  rst,
    input  wire                  take,
    input  wire [          31:0] group,
    output wire [BLOCK_BITS-1:0] block,
    input  wire [          31:0] entry,
    output wire                  busy,  // between take and found
    output wire                  found,
    output reg  [START_BITS-1:0] first,
    output wire [START_BITS-1:0] last
);
  reg [3:1] stage;  // stage[n] is high n cycles after take
  reg was_busy;
  assign found = was_busy && !busy;

  always @(posedge clk) begin
    {was_busy, stage} <= rst ? 4'd0 : {busy, stage[2:1], take};
    if (stage[3]) first <= last;
  end

  spikefit_countdown #(.MOST(FETCH_CYCLES - 1)) countdown (
      .clk(clk), .rst(rst), .load(take), .cycles(FETCH_CYCLES - 1), .running(busy)
  );
  spikefit_rom #(.WIDTH(BLOCK_BITS), .DEPTH(GROUPS), .PREFIX(PREFIX), .NAME("blocks")) blocks (
      .clk(clk), .read(stage[1]), .address(group), .data(block)
  );
  spikefit_rom #(.WIDTH(START_BITS), .DEPTH(INDEX_DEPTH), .PREFIX(PREFIX), .NAME("row_index")) row_index (
      .clk(clk), .read(stage[2] || stage[3]), .address(entry + {31'd0, stage[3]}), .data(last)
  );
endmodule

`default_nettype wire
