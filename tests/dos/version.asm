; The exit code has a bit for each of AH=5Bh, 68h and 6Ch that works. AH=5Fh never does.
%include "check.inc"
%macro try 2
        stc
        dos %1
        jc %%failed
        or bp, %2
%%failed:
%endmacro
        xor bp, bp
        xor cx, cx
        text dx, 'c:new'
        try 5B00h, 1
        mov bx, 1
        try 6800h, 2
        text si, 'nul'
        mov dx, 1
        try 6C00h, 4
        try 5F02h, 8
        try 5F02h, 8
        lea ax, [4C00h + bp]
        int 21h
