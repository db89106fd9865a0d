; The word "beige" in rings and stems: 256 by 88 pixels, a bit each, for pixels 1.2 times as tall
; as wide. The demos take it in as logo.bin.

%define square(n) ((n) * (n))
%define disc(cx, cy, r) (square(10 * (x - (cx)) + 5) + square(12 * (y - (cy)) + 6) < square(10 * (r)))
%define box(left, top, right, bottom) (x >= (left) && x < (right) && y >= (top) && y < (bottom))
%define ring(cx, cy) (disc(cx, cy, 26) && !disc(cx, cy, 14))

%define b(left) (ring(left + 26, 42) || box(left, 0, left + 12, 42))
%define e(left) (ring(left + 26, 42) && !box(left + 26, 46, left + 52, 52) \
                 || box(left + 8, 38, left + 46, 46))
%define i(left) (box(left, 21, left + 12, 64) || disc(left + 6, 9, 8))
%define g(left) (ring(left + 26, 42) || box(left + 40, 42, left + 52, 66) \
                 || ring(left + 26, 66) && y >= 66 && (x > left + 26 || y >= 72))

%assign y 0
%rep 88
    %assign x 0
    %rep 32
        %assign bits 0
        %rep 8
            %if x < 58
                %assign lit b(2)
            %elif x < 115
                %assign lit e(60)
            %elif x < 136
                %assign lit i(119)
            %elif x < 194
                %assign lit g(138)
            %else
                %assign lit e(197)
            %endif
            %assign bits bits * 2 + lit
            %assign x x + 1
        %endrep
        db bits
    %endrep
    %assign y y + 1
%endrep
