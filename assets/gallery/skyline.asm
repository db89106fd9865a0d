; A scroller for the EGA. The city is in planes 0 to 2 and glides by on the start address and the
; panning register. The text has plane 3 to itself, so it can wave and run faster, and takes its
; colours from the bands of sky behind it. Two pages take turns on the screen.

%include "common.inc"

ATTRIBUTES      equ 3C0h
PANNING         equ 33h                 ; with the bit that keeps the picture on
SEQUENCER       equ 3C4h
MAP_MASK        equ 2
GRAPHICS        equ 3CEh
WRITE_MODE      equ 5
BIT_MASK        equ 8
CRTC            equ 3D4h
START_HIGH      equ 0Ch
START_LOW       equ 0Dh
ROW_WORDS       equ 13h

WORLD_BYTES     equ 64                  ; the city repeats after this
VIEW_BYTES      equ 42                  ; with room to pan
ROW_BYTES       equ 128
ROWS            equ 200
PAGE_BYTES      equ ROWS * ROW_BYTES
SHORE           equ 168
TEXT_TOP        equ 8
WAVE_ROWS       equ 30                  ; up and down from the middle
DOT_ROWS        equ 5                   ; a dot of the font is 4 pixels by this
TEXT_ROWS       equ 2 * WAVE_ROWS + 8 * DOT_ROWS + 1
TEXT_SPEED      equ 3                   ; pixels a frame; the city does 1
STEP_FRAMES     equ 9

; The colours of planes 0 to 2.
NIGHT           equ 0
HIGH_SKY        equ 1
LOW_SKY         equ 2
DUSK            equ 3
GLOW            equ 4
HAZE            equ 5
LAMP            equ 6
STAR            equ 7

check_card:
        mov ah, 12h
        mov bx, 0FF10h
        int 10h
        cmp bx, 3                       ; colour, 256 KB
        ret

set_up: mov ax, 0Dh
        int 10h
        push ds
        pop es
        mov ax, 1002h
        mov dx, palette
        int 10h
        call widen_message
        mov ax, 0A000h
        mov es, ax
        set_register CRTC, ROW_WORDS, ROW_BYTES / 2
        set_register GRAPHICS, WRITE_MODE, 2
        call paint_sky
        call paint_stars
        mov bp, HAZE << 8 | 42
        call paint_towers
        mov bp, NIGHT << 8 | 30
        call paint_towers
        set_register GRAPHICS, BIT_MASK, 0FFh
        set_register GRAPHICS, WRITE_MODE, 1
        call reflect_city
        call repeat_world
        set_register GRAPHICS, WRITE_MODE, 0
        set_register SEQUENCER, MAP_MASK, 1 << 3
        ret

; Fills `strip` with the message in columns of eight bytes, each byte two dots of the font.
widen_message:
        mov ax, 1130h
        mov bh, 3
        int 10h                         ; ES:BP = the 8x8 font
        mov si, message
        mov di, strip
.letter:
        lodsb
        mov ah, 8
        mul ah
        add ax, bp
        xchg ax, bx
        mov cx, 8
.row:   mov ah, [es:bx]
%assign column 0
%rep 4
        shl ah, 1
        sbb al, al
        shl ah, 1
        sbb dl, dl
        and al, 0F0h
        and dl, 0Fh
        or al, dl
        mov [di + 8 * column], al
    %assign column column + 1
%endrep
        inc bx
        inc di
        loop .row
        add di, 3 * 8
        cmp si, message_end
        jb .letter
        ret

; Paints the pixels AH of CX bytes from DI in colour AL, and moves DI past them.
paint:  push ax
        mov al, BIT_MASK
        mov dx, GRAPHICS
        out dx, ax
        pop ax
.byte:  mov dl, [es:di]                 ; the latches keep the other pixels
        stosb
        loop .byte
        ret

paint_sky:
        xor di, di
        mov si, sky_rows
.row:   lodsb
        mov ah, 0FFh
        mov cx, WORLD_BYTES
        call paint
        sub di, WORLD_BYTES
        lodsw
        mov cx, WORLD_BYTES
        call paint
        add di, ROW_BYTES - WORLD_BYTES
        cmp di, PAGE_BYTES
        jb .row
        ret

paint_stars:
        mov bx, 120
.next:  mov ax, 80 * ROW_BYTES
        call random
        xchg ax, di
        mov ax, 1 << 8 | STAR
        mov cl, bl
        rol ah, cl
        mov cx, 1
        call paint
        dec bx
        jnz .next
        ret

; A row of towers. BP holds their colour, and below it how much their heights differ.
paint_towers:
        mov bx, SHORE * ROW_BYTES
.tower: mov ax, 3
        call random
        add ax, 2
        mov [tower_bytes], ax
        mov ax, bp
        mov ah, 0
        call random
        mov si, bp
        and si, 0FFh
        sub si, 22
        add si, ax
        mov di, bx
.floor: sub di, ROW_BYTES
        mov ax, bp
        mov al, 0FFh
        xchg al, ah
        mov cx, [tower_bytes]
        call paint
        sub di, [tower_bytes]
        cmp bp, 100h
        jae .plain
        mov ax, si
        and al, 3
        jnz .plain
        call paint_windows
.plain: dec si
        jnz .floor
        add bx, [tower_bytes]
        cmp bx, SHORE * ROW_BYTES + WORLD_BYTES
        jb .tower
        ret

paint_windows:
        push di
        mov cx, [tower_bytes]
.next:  push cx
        mov ax, 4
        call random
        xchg ax, bx
        mov bh, [windows + bx]
        mov bl, LAMP
        xchg ax, bx
        mov cx, 1
        call paint
        pop cx
        loop .next
        pop di
        ret

; Copies BX rows of CX bytes from SI to DI through the latches. Between rows SI moves by AX and DI
; by DX.
copy_rows:
        push ds
        push es
        pop ds
.row:   push cx
        rep movsb
        pop cx
        sub si, cx
        sub di, cx
        add si, ax
        add di, dx
        dec bx
        jnz .row
        pop ds
        ret

reflect_city:
        mov si, (SHORE - 1) * ROW_BYTES
        mov di, (SHORE + 1) * ROW_BYTES
        mov ax, -4 * ROW_BYTES
        mov dx, 2 * ROW_BYTES
        mov bx, (ROWS - SHORE) / 2
        mov cx, WORLD_BYTES
        jmp copy_rows

; Once to the right, so that a view can start anywhere, and then on the second page.
repeat_world:
        mov ax, ROW_BYTES
        mov dx, ax
        xor si, si
        mov di, WORLD_BYTES
        mov bx, ROWS
        mov cx, VIEW_BYTES
        call copy_rows
        xor si, si
        mov di, PAGE_BYTES
        mov bx, ROWS
        mov cx, WORLD_BYTES + VIEW_BYTES
        jmp copy_rows

next_frame:
        mov bp, [frame]
        times 3 shr bp, 1
        and bp, WORLD_BYTES - 1
        test byte [frame], 1
        jz .draw
        add bp, PAGE_BYTES
.draw:  call clear_text
        call draw_text
        ; The card takes the start address as the retrace begins, but the panning at once.
        mov dx, COLOUR_STATUS
        await_clear OUTSIDE_PICTURE
        mov dx, CRTC
        mov ax, bp
        mov al, START_HIGH
        out dx, ax
        mov ax, bp
        mov ah, al
        mov al, START_LOW
        out dx, ax
        mov dx, COLOUR_STATUS
        await_set IN_RETRACE
        outb ATTRIBUTES, PANNING
        mov al, [frame]
        and al, 7
        out dx, al
        jmp play_tune

; In the view that starts at BP.
clear_text:
        lea di, [bp + TEXT_TOP * ROW_BYTES]
        xor ax, ax
        mov bx, TEXT_ROWS
.row:   mov cx, VIEW_BYTES / 2
        rep stosw
        add di, ROW_BYTES - VIEW_BYTES
        dec bx
        jnz .row
        ret

; In the view that starts at BP.
draw_text:
        push bp
        mov ax, [text_x]
        add ax, TEXT_SPEED
        cmp ax, 32 * (message_end - message - LEAD_IN) + 8
        jb .moved
        mov ax, 8
.moved: mov [text_x], ax
        mov cx, [frame]
        and cx, 7
        sub ax, cx                      ; panning will move it back
        mov si, ax
        and si, ~7
        add si, strip
        and al, 7
        mov [text_shift], al
        mov al, 4                       ; the wave keeps to the text, and drifts along it
        mul byte [frame]
        mov bx, si
        shr bx, 1
        add bx, ax
        mov ch, VIEW_BYTES - 1
.column:
        push cx
        mov al, bl
        mov cx, WAVE_ROWS
        call scaled_sine
        mov cl, 7                       ; times ROW_BYTES
        shl ax, cl
        xchg ax, di
        lea di, [bp + di + (TEXT_TOP + WAVE_ROWS) * ROW_BYTES]
        mov cl, [text_shift]
        mov ch, 8
.dot:   mov ah, [si]
        mov al, [si + 8]
        shl ax, cl
%assign row 0
%rep DOT_ROWS
        mov [es:di + row * ROW_BYTES], ah
    %assign row row + 1
%endrep
        add di, DOT_ROWS * ROW_BYTES
        inc si
        dec ch
        jnz .dot
        add bl, 4
        inc bp
        pop cx
        dec ch
        jnz .column
        pop bp
        ret

%include "speaker.inc"

needs:  db "This demo needs a colour EGA with 256 KB, or a VGA.", 13, 10, "$"

; The city's eight colours, the text's over each of them, and the border.
palette:
        db 00h, 00h, 01h, 05h, 14h, 10h, 16h, 17h
        db 17h, 13h, 12h, 16h, 17h, 17h, 17h, 17h, 0
windows:
        db 00h, 60h, 06h, 66h

; A row is a colour, then another with the pixels that it takes.
; from, to, pairs of rows for each of four dithers
%macro blend 3
        times %3 db %1, %2, 00h, %1, %2, 00h
        times %3 db %1, %2, 0AAh, %1, %2, 00h
        times %3 db %1, %2, 0AAh, %1, %2, 55h
        times %3 db %1, %2, 0FFh, %1, %2, 55h
%endmacro
sky_rows:
        blend NIGHT, HIGH_SKY, 5
        blend HIGH_SKY, LOW_SKY, 5
        blend LOW_SKY, DUSK, 4
        blend DUSK, GLOW, 4
        blend GLOW, LAMP, 3
        times ROWS - SHORE db LOW_SKY, LOW_SKY, 0

text_x: dw 8 + 32 * 4
LEAD_IN equ 12                          ; a screenful of spaces, at each end
message:
        times LEAD_IN db " "
        db "beige says good evening from an EGA ", 3, "  The city moves by itself: one register for "
        db "the byte and one for the pixel.  These letters live in a plane of their own ", 14
        db "  Greetings to everyone who ever typed INSTALL and went to make tea.  Any key goes home."
        times LEAD_IN db " "
message_end:

; "Night Bus", in D minor.
lead:   db D5, _, x, D5, F5, _, A5, _,    G5, F5, _, D5, _, _, x, _
        db D5, _, x, D5, F5, _, As5, _,   A5, G5, _, E5, _, _, x, _
        db D5, _, x, D5, F5, _, A5, _,    C6, A5, _, F5, _, _, G5, A5
        db As5, _, A5, G5, _, D5, G5, _,  A5, _, E5, _, Cs5, _, x, _
        db F5, As5, D6, _, _, C6, As5, _, G5, C6, E6, _, _, D6, C6, _
        db A5, C6, F6, _, E6, _, C6, _,   D6, _, _, A5, _, _, x, _
        db As5, _, G5, _, D6, _, As5, _,  A5, _, F5, _, D5, _, F5, _
        db E5, F5, G5, _, A5, _, Cs6, _,  D6, _, _, _, x, _, _, _
STEPS   equ $ - lead

%macro bass_bars 1-*
    %rep %0
        db %1, _, _, %1, _, %1 + 12, %1 + 7, _
        %rotate 1
    %endrep
%endmacro
bass:   bass_bars D3, D3, As2, C3, D3, F2, G2, A2, As2, C3, F2, D3, G2, D3, A2, D3

section .bss
tower_bytes:
        resw 1
text_shift:
        resb 1
        alignb 8
strip:  resb 32 * (message_end - message)
