; Waits for ten minutes, in the way that its one-letter argument names: H halts, M reads the tick
; count in memory, T asks the BIOS for it, K also asks for a key, R polls for the retrace.
        cpu 8086
        org 100h
TICKS   equ 46Ch
        xor ax, ax
        mov es, ax
        mov bx, [es:TICKS]
        add bx, 10924
        mov al, [82h]
        cmp al, 'M'
        je memory
        cmp al, 'T'
        je ask
        cmp al, 'K'
        je key
        cmp al, 'R'
        je retrace
halt:   hlt
        cmp bx, [es:TICKS]
        ja halt
memory: cmp bx, [es:TICKS]
        ja memory
ask:    mov ah, 0
        int 1Ah
        cmp bx, dx
        ja ask
key:    mov ah, 1
        int 16h
        cmp bx, [es:TICKS]
        ja key
retrace:
        mov dx, 3DAh
.end:   in al, dx
        test al, 8
        jnz .end
.begin: in al, dx
        test al, 8
        jz .begin
        cmp bx, [es:TICKS]
        ja retrace
        xor ax, ax
%include "hex.inc"
