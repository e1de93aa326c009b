`default_nettype none

// Turns the weight field of a synapse into a magnitude, two cycles later.
module spikefit_weights #(
    parameter integer CODING      = 0,  // 0 entry number weight, 1 weight times the entry, 2 weight itself
    parameter integer WEIGHT_BITS = 0,
    parameter integer ENTRY_BITS  = 1,
    parameter integer TABLE_DEPTH = 1,
    parameter integer AMOUNT_BITS = 1,  // ENTRY_BITS, plus WEIGHT_BITS with coding 1
    parameter         PREFIX      = ""
) (
    input  wire                   clk,
    input  wire                   valid,
    input  wire [           31:0] table_start,
    input  wire [           31:0] weight,
    output reg  [AMOUNT_BITS-1:0] magnitude
);
  wire [ENTRY_BITS-1:0] entry;

  generate
    if (CODING == 2) begin : direct
      reg [ENTRY_BITS-1:0] delayed;
      always @(posedge clk) if (valid) delayed <= weight[ENTRY_BITS-1:0];
      assign entry = delayed;
      wire unused = &{1'b0, table_start, weight};
    end else begin : stored
      spikefit_rom #(.WIDTH(ENTRY_BITS), .DEPTH(TABLE_DEPTH), .PREFIX(PREFIX), .NAME("tables")) tables (
          .clk(clk), .read(valid), .address(CODING == 0 ? table_start + weight : table_start), .data(entry)
      );
    end

    if (CODING == 1) begin : scaled
      reg [WEIGHT_BITS-1:0] times;
      always @(posedge clk) begin
        if (valid) times <= weight[WEIGHT_BITS-1:0];
        magnitude <= entry * times;
      end
    end else begin : plain
      always @(posedge clk) magnitude <= entry;
    end
  endgenerate
endmodule

`default_nettype wire
