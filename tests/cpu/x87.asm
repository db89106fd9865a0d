; The coprocessor: exact moves, rounding, the functions, exceptions and the saved state.
        cpu 386
        org 100h
%include "check.inc"
%macro top_is 1                         ; Pops, and compares to five decimal places.
        fmul dword [scale]
        fistp dword [result]
        expect dword [result], %1
%endmacro
%macro status_is 2                      ; mask, bits
        fstsw ax
        and ax, %1
        expect ax, %2
%endmacro
%macro stored_is 2                      ; source, bytes
        mov si, %1
        mov di, result
        mov cx, %2
        repe cmpsb
        setne al
        expect al, 0
%endmacro
%macro load 1-*
%rep %0
        mov dword [result], __?float32?__(%1)
        fld dword [result]
%rotate 1
%endrep
%endmacro
%macro rounds 3                         ; mode, value, integer
        mov word [control], 037Fh + (%1 << 10)
        fldcw [control]
        load %2
        fistp word [result]
        expect word [result], %3
%endmacro
CONDITION equ 4700h
COMPARISON equ 4500h

        finit
        fstcw [control]
        expect word [control], 037Fh
        fild qword [integer]
        fld st0
        fxch
        fistp qword [result]
        stored_is integer, 8
        fbstp [result]
        stored_is decimal, 10
        fbld [decimal]
        fchs
        fabs
        fistp qword [result]
        stored_is integer, 8
        fld tword [huge]
        fstp tword [result]
        stored_is huge, 10
        fldpi
        fstp tword [result]
        stored_is pi, 10

        rounds 0, 2.5, 2
        rounds 0, -3.5, -4
        rounds 1, -0.25, -1
        rounds 2, 2.25, 3
        rounds 3, -2.75, -2
        rounds 0, 40000.0, 8000h
        finit

        load 7.0, 2.0
        fsubp st1, st0
        top_is 500000
        load 7.0, 2.0
        fsubrp st1, st0
        top_is -500000
        load 7.0, 2.0
        fdiv st1, st0
        fdivr st0, st1
        top_is 175000
        fidiv word [minus_four]
        fisubr word [minus_four]
        top_is -312500
        load 2.0
        fsqrt
        top_is 141421
        load 0.5
        f2xm1
        top_is 41421
        load 3.0, 10.0
        fyl2x
        top_is 996578
        load 1.0, 0.25
        fyl2xp1
        top_is 32193
        load 1.0, -1.0
        fpatan
        top_is 235619
        load 1.0
        fptan
        top_is 100000
        top_is 155741
        load 1.0
        fsincos
        top_is 54030
        fsin
        fcos
        top_is 73466
        load 3.75, 1.5
        fscale
        fxtract
        top_is 150000
        top_is 300000
        frndint
        top_is 400000
        load 3.0, 17.5
        fprem
        status_is CONDITION, 0300h      ; a quotient of 5
        top_is 250000
        load 17.5
        fprem1
        top_is -50000
        ftst
        status_is COMPARISON, 0
        load 2.0
        fcom
        status_is COMPARISON, 0100h
        fldz
        fxam
        status_is CONDITION, 4000h

        fsave [state]
        expect word [state + 4], 07FFh
        status_is 3800h, 0
        frstor [state]
        top_is 0
        top_is 200000
        top_is 300000

        load 1.0, 0.0                   ; A 387 has two infinities.
        fdivp st1, st0
        fld st0
        fchs
        fcompp
        status_is COMPARISON, 0100h
        status_is 7Fh & ~20h, 04h
        fclex
        load -1.0
        fsqrt
        status_is 7Fh, 01h
        fstp dword [result]
        expect dword [result], 0FFC00000h
        finit
%rep 9
        fld1
%endrep
        status_is 027Fh, 0241h
        pass

scale:      dd 100000.0
minus_four: dw -4
integer:    dq 123456789012345679
decimal:    dt 123456789012345679p
huge:       dt 1.2345678901234567891e4000
pi:         dt 3.14159265358979323846
control:    dw 0
result:     times 10 db 0
state:
