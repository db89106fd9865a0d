; Polls port 60h while the BIOS still serves IRQ 1, until Esc is down.
        cpu 8086
        org 100h
poll:   in al, 60h
        dec al
        jnz poll
        jmp finish
%include "print.inc"
