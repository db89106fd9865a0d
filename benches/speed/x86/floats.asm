; The x87: escape times of the Mandelbrot set, at a depth that double precision gets exactly.
        cpu 386
        org 100h
        finit
        xor bp, bp
        mov word [frames], 12
frame:  mov word [row], -120
line:   mov word [column], -220
point:  fild word [row]
        fmul qword [step]
        fstp qword [ci]
        fild word [column]
        fmul qword [step]
        fstp qword [cr]
        fldz
        fldz                            ; x, y
        mov cx, 24
again:  fld st0
        fmul st0, st0
        fld st2
        fmul st0, st0                   ; yy, xx, x, y
        fld st0
        fadd st0, st2
        fcomp dword [four]
        fstsw ax
        sahf
        ja escaped
        fsubp st1, st0
        fadd qword [cr]                 ; new x, x, y
        fxch st2
        fmulp st1, st0
        fadd st0, st0
        fadd qword [ci]
        fxch st1
        loop again
        jmp count
escaped:
        fcompp
count:  fcompp
        rol bp, 1
        add bp, cx
        inc word [column]
        cmp word [column], 100
        jl point
        inc word [row]
        cmp word [row], 120
        jl line
        dec word [frames]
        jnz frame
        mov ax, bp
%include "hex.inc"
step:   dq 0.0078125
four:   dd 4.0
cr:     dq 0
ci:     dq 0
row:    dw 0
column: dw 0
frames: dw 0
