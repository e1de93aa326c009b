`default_nettype none

// Scans the dense rows that a spike drives for synapses with its label: the
// heart of the crossbar core. A spike taken in cycle p that drives m rows keeps
// it busy until p + FETCH_CYCLES + m*(ROW_CYCLES + COLUMNS*SYNAPSE_CYCLES).
module spikefit_crossbar #(
    parameter integer NEURONS        = 1,
    parameter integer NEURON_COLUMNS = 1,  // side by side
    parameter integer GROUPS         = 1,
    parameter integer BASE_BITS      = 1,  // blocks: bundles
    parameter integer INDEX_DEPTH    = 1,
    parameter integer START_BITS     = 1,
    parameter integer ROWS           = 1,
    parameter integer TABLE_BITS     = 0,  // rows: table
    parameter integer TARGET_BITS    = 1,
    parameter integer LABEL_BITS     = 0,
    parameter integer USED_BITS      = 0,
    parameter integer DELAY_BITS     = 1,
    parameter integer WEIGHT_BITS    = 0,
    parameter integer SYNAPSE_BITS   = 1,
    parameter integer SYNAPSE_DEPTH  = 1,
    parameter integer FETCH_CYCLES   = 4,
    parameter integer ROW_CYCLES     = 4,
    parameter integer SYNAPSE_CYCLES = 1,
    parameter         PREFIX         = ""
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   take,
    input  wire [           31:0] group,  // from the cycle after take
    input  wire [           31:0] index,
    output wire                   busy,   // from the cycle after take
    output wire                   valid,  // the other outputs describe a synapse
    output reg  [TARGET_BITS-1:0] target,
    output wire                   inhibitory,
    output wire [ DELAY_BITS-1:0] delay,
    output wire [           31:0] table_start,
    output wire [           31:0] weight
);
  localparam integer COLUMNS = NEURONS * NEURON_COLUMNS;
  localparam integer COLUMN_BITS = $clog2(NEURON_COLUMNS + 1);
  localparam integer LAST_COLUMN = NEURON_COLUMNS - 1;

  wire fetching, found, scanning;
  wire [BASE_BITS-1:0] bundles;
  wire [START_BITS-1:0] first, last;
  spikefit_lookup #(
      .GROUPS(GROUPS), .BLOCK_BITS(BASE_BITS), .INDEX_DEPTH(INDEX_DEPTH), .START_BITS(START_BITS),
      .FETCH_CYCLES(FETCH_CYCLES), .PREFIX(PREFIX)
  ) lookup (
      .clk(clk), .rst(rst), .take(take), .group(group), .block(bundles),
      .entry({{(32 - BASE_BITS) {1'b0}}, bundles} + (index >> LABEL_BITS)),
      .busy(fetching), .found(found), .first(first), .last(last)
  );

  // row is the next to be scanned, if there are more.
  reg walking;
  reg [START_BITS-1:0] next_row;
  wire [31:0] row = {{(32 - START_BITS) {1'b0}}, found ? first : next_row};
  wire more = (found || walking) && row[START_BITS-1:0] != last;
  wire start = more && !scanning;
  assign busy = fetching || more || scanning;

  always @(posedge clk) begin
    walking <= more && !rst;
    if (start) next_row <= row[START_BITS-1:0] + 1'b1;
  end

  wire [TABLE_BITS:0] header;
  spikefit_rom #(.WIDTH(TABLE_BITS + 1), .DEPTH(ROWS), .PREFIX(PREFIX), .NAME("rows")) rows (
      .clk(clk), .read(start), .address(row), .data(header)
  );
  spikefit_field #(TABLE_BITS + 1, 0, TABLE_BITS) table_field (header, table_start);
  assign inhibitory = header[TABLE_BITS];

  wire seen;
  wire [SYNAPSE_BITS-1:0] synapse;
  wire [31:0] row_start = row * COLUMNS;
  spikefit_scan #(
      .SYNAPSE_BITS(SYNAPSE_BITS), .SYNAPSE_DEPTH(SYNAPSE_DEPTH),
      .ROW_CYCLES(ROW_CYCLES), .SYNAPSE_CYCLES(SYNAPSE_CYCLES), .PREFIX(PREFIX)
  ) scan (
      .clk(clk), .rst(rst), .start(start), .first(row_start), .last(row_start + COLUMNS),
      .busy(scanning), .valid(seen), .synapse(synapse)
  );

  // A synapse's place in the row says whose it is.
  reg [COLUMN_BITS-1:0] column;  // among the target's
  always @(posedge clk)
    if (start) {target, column} <= 0;
    else if (seen && column == LAST_COLUMN[COLUMN_BITS-1:0]) {target, column} <= {target + 1'b1, {COLUMN_BITS{1'b0}}};
    else if (seen) column <= column + 1;

  wire [31:0] label, wanted, used;
  spikefit_field #(32, 0, LABEL_BITS) wanted_field (index, wanted);
  spikefit_field #(SYNAPSE_BITS, 0, LABEL_BITS) label_field (synapse, label);
  spikefit_field #(SYNAPSE_BITS, LABEL_BITS, USED_BITS) used_field (synapse, used);
  spikefit_field #(SYNAPSE_BITS, SYNAPSE_BITS - WEIGHT_BITS, WEIGHT_BITS) weight_field (synapse, weight);
  assign valid = seen && label == wanted && (USED_BITS == 0 || used != 0);
  assign delay = synapse[LABEL_BITS+USED_BITS+:DELAY_BITS];
endmodule

`default_nettype wire
