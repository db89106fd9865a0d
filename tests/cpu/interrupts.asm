; The trap flag, the shadow of STI and MOV SS, HLT, and an interrupt in the middle of a REP.
        cpu 8086
        org 100h
%include "check.inc"
%macro trap_flag 1
        pushf
        pop ax
        and ah, 0FEh
        or ah, %1
        push ax
        popf
%endmacro
        hook 1, single_step
        hook 1Ch, tick

        mov bx, ss
        mov di, buffer
        mov cx, 3
        trap_flag 1
        nop                             ; 1
        mov ss, bx                      ; none: it waits for the next
        nop                             ; 2
        rep stosb                       ; 3 to 5
        trap_flag 0                     ; 6 to 11
        nop
        expect word [steps], 11

        mov word [ticks], 0
        hlt
        expect word [ticks], 1

        cli                             ; With a tick due, exactly one instruction follows STI.
.due:   mov al, 0Ah
        out 20h, al
        in al, 20h
        test al, 1
        jz .due
        sti
        cli
        expect word [ticks], 1
        xor cx, cx
        mov [count_at_tick], cx
        sti
        inc cx
        inc cx
        expect word [count_at_tick], 1

        mov word [ticks], 0             ; Long enough for a tick on any model.
        mov word [count_at_tick], 0
        mov dx, 6
.again: mov si, 1000
        mov cx, 60000
        rep lodsb
        expect si, 61000
        dec dx
        jnz .again
        cmp word [count_at_tick], 1
        sbb ax, ax
        expect ax, 0
        pass

single_step:
        inc word [cs:steps]
        iret

tick:   inc word [cs:ticks]
        or [cs:count_at_tick], cx
        iret

steps:  dw 0
ticks:  dw 0
count_at_tick: dw 0
buffer:
