`default_nettype none

// Reads the synapses from first up to last. For w of them it takes
// ROW_CYCLES + w*SYNAPSE_CYCLES cycles, counting that of start. The row's other
// cycles come at the end, when the last weight is on its way into the ring.
module spikefit_scan #(
    parameter integer SYNAPSE_BITS   = 1,
    parameter integer SYNAPSE_DEPTH  = 1,
    parameter integer ROW_CYCLES     = 4,  // at least 4
    parameter integer SYNAPSE_CYCLES = 1,  // at least 1
    parameter         PREFIX         = ""
) (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    start,
    input  wire [            31:0] first,
    input  wire [            31:0] last,
    output wire                    busy,  // from the cycle after start
    output reg                     valid,
    output wire [SYNAPSE_BITS-1:0] synapse
);
  localparam integer BITS = $clog2(SYNAPSE_DEPTH + 1);

  reg [BITS-1:0] address, stop;
  reg scanning;
  wire waiting;
  wire due = scanning && !waiting;
  wire read = due && address != stop;
  assign busy = scanning || waiting;

  always @(posedge clk)
    if (rst) {scanning, valid} <= 0;
    else if (start) {scanning, address, stop} <= {1'b1, first[BITS-1:0], last[BITS-1:0]};
    else if (scanning) begin
      valid <= read;
      if (read) address <= address + 1;
      else if (due) scanning <= 0;
    end

  spikefit_countdown #(.MOST(ROW_CYCLES > SYNAPSE_CYCLES ? ROW_CYCLES - 2 : SYNAPSE_CYCLES - 1)) countdown (
      .clk(clk), .rst(rst), .load(due), .cycles(read ? SYNAPSE_CYCLES - 1 : ROW_CYCLES - 2), .running(waiting)
  );
  spikefit_rom #(.WIDTH(SYNAPSE_BITS), .DEPTH(SYNAPSE_DEPTH), .PREFIX(PREFIX), .NAME("synapses")) synapses (
      .clk(clk), .read(read), .address({{(32 - BITS) {1'b0}}, address}), .data(synapse)
  );

  wire unused = &{1'b0, first[31:BITS], last[31:BITS]};
endmodule

`default_nettype wire
