// An eight-bit counter that can be loaded, and says when it has reached a limit.
module counter(input clk, reset, load, input [7:0] start, limit, output reg [7:0] count, output done);
    assign done = count == limit;
    always @(posedge clk)
        if (reset) count <= 0;
        else if (load) count <= start;
        else if (!done) count <= count + 1;
endmodule
