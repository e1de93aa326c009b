`default_nettype none

// The ring buffers of a core: a sum for each neuron, sign and slot. It takes one
// access in each cycle. In the cycle after it, sum shows the slot, which is then
// cleared or has amount added.
module spikefit_ring #(
    parameter integer NEURONS     = 1,
    parameter integer TARGET_BITS = 1,
    parameter integer DELAY_BITS  = 1,
    parameter integer RING_BITS   = 1,
    parameter integer AMOUNT_BITS = 1
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   access,
    input  wire                   clear,
    input  wire [TARGET_BITS-1:0] neuron,
    input  wire                   inhibitory,
    input  wire [ DELAY_BITS-1:0] slot,
    input  wire [AMOUNT_BITS-1:0] amount,  // in the next cycle
    output wire [  RING_BITS-1:0] sum      // in the next cycle
);
  localparam integer BITS = TARGET_BITS + 1 + DELAY_BITS;

  wire [BITS-1:0] address = {neuron, inhibitory, slot};
  wire [RING_BITS-1:0] stored, added;
  reg [BITS-1:0] write_address;
  reg write = 0;  // so that no cycle before the reset can spoil a slot
  reg clearing;
  wire [RING_BITS-1:0] result = clearing ? 0 : added;

  // A slot that is read as it is written bypasses the memory.
  reg bypass;
  reg [RING_BITS-1:0] last_result;
  assign sum = bypass ? last_result : stored;

  always @(posedge clk) begin
    write <= access && !rst;
    if (access) begin
      {write_address, clearing} <= {address, clear};
      {bypass, last_result} <= {write && write_address == address, result};
    end
  end

  spikefit_add #(.SLOT(RING_BITS), .AMOUNT(AMOUNT_BITS)) add (.slot(sum), .amount(amount), .sum(added));

  spikefit_ram #(.WIDTH(RING_BITS), .DEPTH(2 * NEURONS << DELAY_BITS), .ZEROED(1)) ram (
      .clk(clk),
      .read(access), .read_address({{(32 - BITS) {1'b0}}, address}), .read_data(stored),
      .write(write), .write_address({{(32 - BITS) {1'b0}}, write_address}), .write_data(result)
  );
endmodule

`default_nettype wire
