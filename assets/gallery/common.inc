; What every demo shares: the main loop, sines and random numbers. A demo includes this first, and
; supplies:
;   check_card  sets the zero flag if the PC will do
;   needs       what to say if not, ended by '$'
;   set_up      sets the mode and draws what stands still
;   next_frame  waits for the beam, moves things and plays the tune
;   silence     stops the sound
;   clean_up    optional, with HAS_CLEAN_UP defined: undoes what a mode set would not
; Routines may change any register that they don't promise to keep, but DS.

        cpu 8086
        org 100h

COLOUR_STATUS   equ 3DAh
OUTSIDE_PICTURE equ 01h
IN_RETRACE      equ 08h
ROM_SEGMENT     equ 0F000h
ROM_FONT        equ 0FA6Eh
LOGO_BYTES      equ 32
LOGO_ROWS       equ 88
STACK_BOTTOM    equ 0F000h

; port, value
%macro outb 2
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro

; index port, register, value
%macro set_register 3
        mov dx, %1
        mov ax, (%3) << 8 | (%2)
        out dx, ax
%endmacro

; Reads the port in DX until the bit is set, or clear.
%macro await_set 1
%%poll: in al, dx
        test al, %1
        jz %%poll
%endmacro

%macro await_clear 1
%%poll: in al, dx
        test al, %1
        jnz %%poll
%endmacro

section .bss
variables:

section .text
main:   cld
        mov di, variables
        mov cx, STACK_BOTTOM
        sub cx, di
        shr cx, 1
        xor ax, ax
        rep stosw
        call check_card
        jnz .refuse
        mov ah, 0Fh
        int 10h
        and ax, 7Fh
        push ax                         ; the call that restores the mode
        call set_up
.frame: call next_frame
        inc word [frame]
        mov ah, 1
        int 16h
        jz .frame
        mov ah, 0
        int 16h
        call silence
%ifdef HAS_CLEAN_UP
        call clean_up
%endif
        pop ax
        int 10h
        mov ax, 4C00h
        int 21h
.refuse:
        mov dx, needs
        mov ah, 9
        int 21h
        mov ax, 4C01h
        int 21h

; AX = CX times the sine of AL, in 256ths of a turn. Changes only AX and DX.
scaled_sine:
        push bx
        mov bl, al
        mov bh, 0
        shl bx, 1
        mov ax, cx
        shl ax, 1
        imul word [sines + bx]
        shl ax, 1                       ; to round
        adc dx, 0
        xchg ax, dx
        pop bx
        ret

; AX = a number below AX. Changes only AX and DX.
random: push ax
        mov ax, 25173
        mul word [seed]
        add ax, 13849
        mov [seed], ax
        pop dx
        mul dx
        xchg ax, dx
        ret

; A whole turn, from -32767 to 32767, made by turning a point a 256th at a time.
        align 2
sines:
%assign sine 0
%assign cosine 32767 << 15
%rep 256
        dw sine // (1 << 15)
    %assign turned (sine * 1073418433 + cosine * 26350943) // (1 << 30)
    %assign cosine (cosine * 1073418433 - sine * 26350943) // (1 << 30)
    %assign sine turned
%endrep

seed:   dw 1981

section .bss
frame:  resw 1

section .text
