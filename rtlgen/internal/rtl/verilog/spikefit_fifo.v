`default_nettype none

// A first-in, first-out queue. empty and full tell its state at the start of
// the cycle. A push is ignored when it is full, even beside a pop. A popped
// word appears in the next cycle, and stays until the next pop.
module spikefit_fifo #(
    parameter integer WIDTH = 1,
    parameter integer DEPTH = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             push,
    input  wire [WIDTH-1:0] push_data,
    input  wire             pop,        // only when not empty
    output wire [WIDTH-1:0] pop_data,
    output wire             empty,
    output wire             full
);
  localparam integer BITS = $clog2(DEPTH + 1);
  localparam integer LAST = DEPTH - 1;

  reg [BITS-1:0] head, tail, count;
  wire accept = push && !full;

  assign empty = count == 0;
  assign full  = count == DEPTH[BITS-1:0];

  always @(posedge clk)
    if (rst) begin
      head  <= 0;
      tail  <= 0;
      count <= 0;
    end else if (accept || pop) begin
      if (accept) tail <= tail == LAST[BITS-1:0] ? 0 : tail + 1;
      if (pop) head <= head == LAST[BITS-1:0] ? 0 : head + 1;
      if (accept != pop) count <= accept ? count + 1 : count - 1;
    end

  spikefit_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) ram (
      .clk(clk),
      .read(pop), .read_address({{(32 - BITS) {1'b0}}, head}), .read_data(pop_data),
      .write(accept), .write_address({{(32 - BITS) {1'b0}}, tail}), .write_data(push_data)
  );
endmodule

`default_nettype wire
