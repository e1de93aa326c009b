`default_nettype none

// Walks the sparse row of a spike: the heart of the row core. A spike taken in
// cycle p with a row of w synapses keeps it busy until
// p + FETCH_CYCLES + ROW_CYCLES + w*SYNAPSE_CYCLES.
module spikefit_rows #(
    parameter integer GROUPS         = 1,
    parameter integer BASE_BITS      = 1,  // blocks: rows
    parameter integer TABLE_BITS     = 0,  // blocks: table
    parameter integer STRIDE_BITS    = 0,  // blocks: table_stride
    parameter integer INDEX_DEPTH    = 1,
    parameter integer START_BITS     = 1,
    parameter integer TARGET_BITS    = 1,
    parameter integer SIGN_BITS      = 0,
    parameter integer DELAY_BITS     = 1,
    parameter integer CLASS_BITS     = 0,
    parameter integer WEIGHT_BITS    = 0,
    parameter integer SYNAPSE_BITS   = 2,
    parameter integer SYNAPSE_DEPTH  = 1,
    parameter integer ENTRIES        = 1,  // of one table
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
    output wire [TARGET_BITS-1:0] target,
    output wire                   inhibitory,
    output wire [ DELAY_BITS-1:0] delay,
    output wire [           31:0] table_start,
    output wire [           31:0] weight
);
  localparam integer BLOCK_BITS = BASE_BITS + TABLE_BITS + STRIDE_BITS + 1;
  localparam integer DELAY_LSB = TARGET_BITS + SIGN_BITS;

  wire [BLOCK_BITS-1:0] block;
  wire [31:0] rows, tables, stride;
  spikefit_field #(BLOCK_BITS, 0, BASE_BITS) rows_field (block, rows);
  spikefit_field #(BLOCK_BITS, BASE_BITS, TABLE_BITS) table_field (block, tables);
  spikefit_field #(BLOCK_BITS, BASE_BITS + TABLE_BITS, STRIDE_BITS) stride_field (block, stride);

  wire fetching, found, scanning;
  wire [START_BITS-1:0] first, last;
  spikefit_lookup #(
      .GROUPS(GROUPS), .BLOCK_BITS(BLOCK_BITS), .INDEX_DEPTH(INDEX_DEPTH), .START_BITS(START_BITS),
      .FETCH_CYCLES(FETCH_CYCLES), .PREFIX(PREFIX)
  ) lookup (
      .clk(clk), .rst(rst), .take(take), .group(group), .block(block), .entry(rows + index),
      .busy(fetching), .found(found), .first(first), .last(last)
  );

  wire [SYNAPSE_BITS-1:0] synapse;
  spikefit_scan #(
      .SYNAPSE_BITS(SYNAPSE_BITS), .SYNAPSE_DEPTH(SYNAPSE_DEPTH),
      .ROW_CYCLES(ROW_CYCLES), .SYNAPSE_CYCLES(SYNAPSE_CYCLES), .PREFIX(PREFIX)
  ) scan (
      .clk(clk), .rst(rst), .start(found),
      .first({{(32 - START_BITS) {1'b0}}, first}), .last({{(32 - START_BITS) {1'b0}}, last}),
      .busy(scanning), .valid(valid), .synapse(synapse)
  );
  assign busy = fetching || found || scanning;

  reg [31:0] row_tables;
  always @(posedge clk) if (found) row_tables <= tables + index * stride;

  wire [31:0] sign, table_class;
  spikefit_field #(SYNAPSE_BITS, TARGET_BITS, SIGN_BITS) sign_field (synapse, sign);
  spikefit_field #(SYNAPSE_BITS, DELAY_LSB + DELAY_BITS, CLASS_BITS) class_field (synapse, table_class);
  spikefit_field #(SYNAPSE_BITS, SYNAPSE_BITS - WEIGHT_BITS, WEIGHT_BITS) weight_field (synapse, weight);
  assign target = synapse[TARGET_BITS-1:0];
  assign inhibitory = block[BLOCK_BITS-1] || sign[0];
  assign delay = synapse[DELAY_LSB+:DELAY_BITS];
  assign table_start = row_tables + (table_class << SIGN_BITS | sign) * ENTRIES;
endmodule

`default_nettype wire
