; A plasma for the VGA and a 386. Each pixel is the sum of three waves: two that run along the row,
; each pushed sideways by its own amount, and one that runs down the screen. No sum reaches 128, so
; four pixels are added at once, and the logo can use the top bit to pick a paler palette.

%include "common.inc"

DAC_INDEX       equ 3C8h
DAC_DATA        equ 3C9h
WIDTH           equ 320
ROWS            equ 200
LOGO_TOP        equ 56
SLACK           equ 200                 ; how far a row's wave can be pushed
PALE            equ 80h
SHADOW          equ 0FFh
SHADOW_OFFSET   equ 3 * WIDTH + 3
STEP_FRAMES     equ 8

check_card:
        mov ax, 1A00h
        xor bx, bx
        int 10h
        cmp bl, 8
        jne .done
        pushf
        mov ax, 7000h                   ; only a 386 lets these flags be set, and bit 15 be cleared
        push ax
        popf
        pushf
        pop ax
        popf
        and ah, 0F0h
        cmp ah, 70h
.done:  ret

        cpu 386

set_up: mov ax, 13h
        int 10h
        mov di, overlay + SHADOW_OFFSET
        mov dl, SHADOW
        call stamp_logo
        mov di, overlay
        mov dl, PALE
        call stamp_logo
        push 0A000h
        pop es
        ret

; Sets the logo's pixels to DL in the overlay at DI.
stamp_logo:
        mov si, logo
.row:   add di, (WIDTH - 8 * LOGO_BYTES) / 2
        mov ch, LOGO_BYTES
.byte:  lodsb
        mov cl, 8
.pixel: shl al, 1
        jnc .skip
        mov [di], dl
.skip:  inc di
        dec cl
        jnz .pixel
        dec ch
        jnz .byte
        add di, (WIDTH - 8 * LOGO_BYTES) / 2
        cmp si, logo + LOGO_BYTES * LOGO_ROWS
        jb .row
        ret

next_frame:
        call move_waves
        call mix_colours
        mov dx, COLOUR_STATUS
        await_clear IN_RETRACE
        await_set IN_RETRACE
        outb DAC_INDEX, 0
        inc dx
        mov si, colours
        mov cx, 3 * 256
        rep outsb
        call play_tune
        xor di, di
        xor bp, bp
.row:   movzx bx, byte [first_push + bp]
        movzx si, byte [second_push + bp]
        movzx edx, byte [down + bp]
        imul edx, 01010101h
        lea ax, [bp - LOGO_TOP]
        cmp ax, LOGO_ROWS + 3
        jb .logo_row
%assign column 0
%rep WIDTH / 4
        mov eax, [first + bx + column]
        add eax, [second + si + column]
        add eax, edx
        stosd
    %assign column column + 4
%endrep
        jmp .next
.logo_row:
%assign column 0
%rep WIDTH / 4
        mov eax, [first + bx + column]
        add eax, [second + si + column]
        add eax, edx
        or eax, [overlay + di - LOGO_TOP * WIDTH]
        stosd
    %assign column column + 4
%endrep
.next:  inc bp
        cmp bp, ROWS
        jb .row
        ret

; Fills each table of `waves` with its two sines as they are now.
move_waves:
        mov si, waves
.table: mov di, [si + wave.table]
        mov cx, [si + wave.length]
        mov dx, [frame]
        mov bp, dx
        imul dx, [si + wave.first_speed]
        imul bp, [si + wave.second_speed]
.entry: movzx ebx, dh
        movsx eax, word [sines + 2 * ebx]
        mov bx, bp
        shr bx, 8
        movsx ebx, word [sines + 2 * ebx]
        lea eax, [eax + ebx + 10000h]
        imul eax, [si + wave.height]
        shr eax, 17
        mov [di], al
        inc di
        add dx, [si + wave.first_pitch]
        add bp, [si + wave.second_pitch]
        loop .entry
        add si, wave_size
        cmp si, waves_end
        jb .table
        ret

; Red, green and blue are sines that drift apart, so the colours never settle.
mix_colours:
        xor si, si
.gun:   mov dx, [frame]
        imul dx, [gun_speeds + si]
        add dx, [gun_angles + si]
        mov di, si
        shr di, 1
        mov cx, 128
.entry: movzx ebx, dh
        mov al, [sines + 2 * ebx + 1]
        xor al, 80h
        shr al, 2
        mov [colours + di], al
        shr al, 2
        add al, 48
        mov [colours + 3 * PALE + di], al
        add di, 3
        add dx, 900
        loop .entry
        add si, 2
        cmp si, 6
        jb .gun
        and dword [colours + 3 * SHADOW], 0
        ret

%include "speaker.inc"

needs:  db "This demo needs a colour VGA and a 386.", 13, 10, "$"

; Speeds are per frame and pitches per entry, in 65536ths of a turn.
struc wave
.table:         resw 1
.length:        resw 1
.first_speed:   resw 1
.first_pitch:   resw 1
.second_speed:  resw 1
.second_pitch:  resw 1
.height:        resd 1
endstruc
waves:  dw first, WIDTH + SLACK, 190, 330, -130, 520, 43, 0
        dw second, WIDTH + SLACK, -170, 430, 110, 250, 43, 0
        dw down, ROWS, 210, 560, -150, 330, 43, 0
        dw first_push, ROWS, 90, 150, -70, 260, 200, 0
        dw second_push, ROWS, -80, 210, 60, 120, 200, 0
waves_end:

gun_speeds:
        dw 200, 230, 170
gun_angles:
        dw 0, 11000, 24000
logo:   incbin "logo.bin"

; "Lava Lamp", in E minor: broken chords whose top notes make the tune.
; root, third, the two top notes
%macro bar 4
        db %3, %1 + 7, %1 + %2, %1, %1 + %2, %1 + 7, %3, %1 + 7
        db %4, %1 + 7, %1 + %2, %1, %1 + %2, %1 + 7, %4, x
%endmacro
lead:   bar E4, 3, E5, G5
        bar C4, 4, E5, D5
        bar G4, 4, G5, B5
        bar D4, 4, A5, Fs5
        bar A4, 3, A5, C6
        bar E4, 3, B5, G5
        bar C4, 4, E5, G5
        bar B3, 4, Fs5, Ds5
STEPS   equ $ - lead

%macro bass_bars 1-*
    %rep %0
        times 2 db %1, _, _, _, %1 + 12, _, _, _
        %rotate 1
    %endrep
%endmacro
bass:   bass_bars E2, C2, G2, D2, A2, E2, C2, B2

section .bss
first:  resb WIDTH + SLACK
second: resb WIDTH + SLACK
down:   resb ROWS
first_push:
        resb ROWS
second_push:
        resb ROWS
colours:
        resb 3 * 256 + 1
overlay:
        resb (LOGO_ROWS + 4) * WIDTH
