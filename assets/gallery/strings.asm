; String art for the Hercules card, at 720 by 348. Each figure is 256 straight threads between two
; points that circle at different speeds; a ribbon of the same kind dances beside it.

%define HAS_CLEAN_UP
%include "common.inc"

CRTC            equ 3B4h
MODE_CONTROL    equ 3B8h
STATUS          equ 3BAh
CONFIGURATION   equ 3BFh
GRAPHICS        equ 02h
VIDEO_ON        equ 08h
NOT_IN_RETRACE  equ 80h
BANK_BYTES      equ 2000h               ; row y is in bank y mod 4
ROW_BYTES       equ 90
ROWS            equ 348

PANEL_BYTES     equ 33                  ; the logo's side of the screen
FIGURE_X        equ 492
FIGURE_Y        equ 164
TITLE_ROW       equ 328
RIBBON_X        equ 132
RIBBON_Y        equ 232
RIBBON_LENGTH   equ 24
; A figure's life, in frames.
DRAWN_AT        equ 256
WIPE_AT         equ DRAWN_AT + 100
GONE_AT         equ WIPE_AT + ROWS / 6
STEP_FRAMES     equ 11

; An end of a thread is the tip of two arms, one on the other.
struc arm
.length:        resb 1
.speed:         resb 1
.angle:         resb 1
endstruc

TITLE_LENGTH    equ 16
FIGURE_BYTES    equ 4 * arm_size + TITLE_LENGTH

; Only a Hercules card has a retrace bit that moves.
check_card:
        mov dx, STATUS
        in al, dx
        mov ah, al
        mov cx, 8000h
.poll:  in al, dx
        xor al, ah
        and al, NOT_IN_RETRACE
        loopz .poll
        cmp al, NOT_IN_RETRACE
        ret

set_up: outb CONFIGURATION, 1
        outb MODE_CONTROL, GRAPHICS
        mov si, crtc_values
        mov dx, CRTC
        mov al, 0
.crtc:  mov ah, [si]
        out dx, ax
        inc si
        inc ax
        cmp al, 12
        jb .crtc
        mov ax, 0B000h
        mov es, ax
        xor di, di
        xor ax, ax
        mov cx, 2 * BANK_BYTES
        rep stosw
        mov si, logo
        mov bx, 16
.logo:  call row_address
        inc di
        mov cx, LOGO_BYTES
        rep movsb
        inc bx
        cmp bx, 16 + LOGO_ROWS
        jb .logo
        outb MODE_CONTROL, GRAPHICS | VIDEO_ON
        ret

clean_up:
        outb CONFIGURATION, 0
        ret

next_frame:
        mov dx, STATUS
        await_set NOT_IN_RETRACE
        await_clear NOT_IN_RETRACE
        call play_tune
        mov ax, [frame]
        call flip_ribbon_thread
        cmp byte [ribbon_grown], RIBBON_LENGTH
        jb .grow
        mov ax, [frame]
        sub ax, RIBBON_LENGTH
        call flip_ribbon_thread
        jmp advance_figure
.grow:  inc byte [ribbon_grown]

advance_figure:
        mov ax, [figure_age]
        inc word [figure_age]
        cmp ax, DRAWN_AT
        jb draw_thread
        cmp ax, DRAWN_AT + TITLE_LENGTH
        jb draw_title_letter
        cmp ax, WIPE_AT
        jb .done
        cmp ax, GONE_AT
        jb wipe_rows
        mov word [figure_age], 0
        add word [figure], FIGURE_BYTES
        cmp word [figure], figures_end
        jb .done
        mov word [figure], figures
.done:  ret

; Six rows a frame, like a blind.
wipe_rows:
        sub ax, WIPE_AT
        xchg ax, bx
.row:   call row_address
        add di, PANEL_BYTES
        mov cx, ROW_BYTES - PANEL_BYTES
        mov al, 0
        rep stosb
        add bx, ROWS / 6
        cmp bx, ROWS
        jb .row
        ret

draw_title_letter:
        mov bx, TITLE_ROW
        xchg ax, si
        call row_address
        add di, si
        add di, FIGURE_X / 8 - TITLE_LENGTH / 2 - DRAWN_AT
        add si, [figure]
        mov al, [si - DRAWN_AT + 4 * arm_size]
        mov cx, 8
        mul cl
        add ax, ROM_FONT
        xchg ax, si
        push ds
        mov ax, ROM_SEGMENT
        mov ds, ax
.row:   movsb
        add di, BANK_BYTES - 1
        jns .next
        add di, ROW_BYTES - 4 * BANK_BYTES
.next:  loop .row
        pop ds
        ret

; Thread AL of the figure.
draw_thread:
        mov [thread], al
        mov si, [figure]
        call find_end
        push bp
        push di
        call find_end
        pop bx
        pop ax
        jmp set_line

; BP, DI = x, y of the tip of the two arms at SI, which moves past them.
find_end:
        mov bp, FIGURE_X
        mov di, FIGURE_Y
        call .add_arm
.add_arm:
        mov al, [thread]
        mul byte [si + arm.speed]
        add al, [si + arm.angle]
        mov bl, al
        mov cl, [si + arm.length]
        mov ch, 0
        add al, 64
        call scaled_sine
        sub di, ax
        mov ax, cx                      ; pixels are half as tall again as they are wide
        shr ax, 1
        add cx, ax
        mov al, bl
        call scaled_sine
        add bp, ax
        add si, arm_size
        ret

; Draws the ribbon's thread of frame AX, or takes it away again.
flip_ribbon_thread:
        xchg ax, bx
        mov si, ribbon_waves
        mov di, 4
.wave:  lodsw
        mul bx
        mov al, ah
        mov cx, [si]
        call scaled_sine
        add ax, [si + 2]
        push ax
        add si, 4
        dec di
        jnz .wave
        pop di
        pop bp
        pop bx
        pop ax
        jmp flip_line

; DI = the address of row BX. Changes only AX and DI.
row_address:
        mov ax, bx
        shr ax, 1
        shr ax, 1
        mov ah, ROW_BYTES
        mul ah
        mov di, bx
        and di, 3
        times 3 ror di, 1
        add di, ax
        ret

%macro step_down 0
        add di, BANK_BYTES
        jns %%done
        add di, ROW_BYTES - 4 * BANK_BYTES
%%done:
%endmacro

%macro step_right 0
        ror al, 1
        adc di, cx
%endmacro

%macro step_left 0
        rol al, 1
        sbb di, cx
%endmacro

; Bresenham's loop, with the long side in SI, the short in DX, the pixel in AL and 0 in CX.
; operation, step along the long side, step along the short
%macro line_loop 3
        lea bp, [si + 1]
        mov bx, si
        shr bx, 1
%%next: %1 [es:di], al
        %2
        sub bx, dx
        jb %%turn
        dec bp
        jnz %%next
        ret
%%turn: add bx, si
        %3
        dec bp
        jnz %%next
        ret
%endmacro

; A routine that draws from AX, BX to BP, DI with an operation.
%macro line_routine 1
        cmp bx, di
        jbe %%downward
        xchg ax, bp
        xchg bx, di
%%downward:
        mov dx, di
        sub dx, bx
        mov si, ax
        call row_address
        mov cx, si
        and cl, 7
        mov al, 80h
        shr al, cl
        sub bp, si
        times 3 shr si, 1
        add di, si
        xor cx, cx
        mov si, bp
        test si, si
        js %%leftward
        cmp si, dx
        jb %%steep_right
        line_loop %1, step_right, step_down
%%steep_right:
        xchg si, dx
        line_loop %1, step_down, step_right
%%leftward:
        neg si
        cmp si, dx
        jb %%steep_left
        line_loop %1, step_left, step_down
%%steep_left:
        xchg si, dx
        line_loop %1, step_down, step_left
%endmacro

set_line:
        line_routine or
flip_line:
        line_routine xor

%include "speaker.inc"

needs:  db "This demo needs a Hercules card.", 13, 10, "$"
crtc_values:
        db 35h, 2Dh, 2Eh, 07h, 5Bh, 02h, 57h, 57h, 02h, 03h, 00h, 00h

; For x and y of each end: speed in 65536ths of a turn, reach and middle.
ribbon_waves:
        dw 610, 120, RIBBON_X,  430, 100, RIBBON_Y
        dw 530, 100, RIBBON_X,  350, 90, RIBBON_Y

figure: dw figures
figures:
        db 148, 1, 0,   0, 0, 0,     148, 2, 0,    0, 0, 0,     "    Cardioid    "
        db 100, 1, 0,   48, -4, 0,   100, 1, 40,   48, -4, 96,  "    Starfish    "
        db 148, 1, 0,   0, 0, 0,     60, -2, 0,    30, 4, 0,    "     Trefoil    "
        db 90, 1, 0,    58, 7, 0,    30, 1, 0,     20, 7, 128,  "      Rose      "
        db 148, 1, 0,   0, 0, 0,     148, 6, 128,  0, 0, 0,     "   Buttercup    "
        db 104, 1, 0,   44, -3, 0,   74, -1, 0,    74, 3, 0,    "    Pinwheel    "
figures_end:
logo:   incbin "logo.bin"

; "Spindle", a waltz in D.
lead:   db Fs5, _, A5, _, D6, _,    Cs6, _, _, B5, A5, _,   B5, _, G5, _, D5, _,   Fs5, _, _, _, x, _
        db G5, _, B5, _, E6, _,     D6, _, _, B5, Fs5, _,   Gs5, _, B5, _, E5, _,  A5, _, _, _, x, _
        db Fs5, _, A5, _, D6, _,    Fs6, _, _, E6, Cs6, _,  D6, _, B5, _, G5, B5,  A5, _, _, _, Fs5, _
        db G5, A5, B5, _, E5, _,    G5, Fs5, E5, _, Cs5, _, D5, _, _, _, _, _,     x, _, _, _, A4, D5
STEPS   equ $ - lead

%macro bass_bars 1-*
    %rep %0
        db %1, _, %1 + 19, _, %1 + 12, _
        %rotate 1
    %endrep
%endmacro
bass:   bass_bars D3, A2, G2, D3, E3, B2, E3, A2, D3, Fs2, G2, D3, E3, A2, D3, D3

section .bss
figure_age:
        resw 1
thread: resb 1
ribbon_grown:
        resb 1
