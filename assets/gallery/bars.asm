; Raster bars for the CGA. The picture has four colours, but the background is changed on every
; scan line, which puts all the bright ones on the screen at once.

%include "common.inc"

COLOUR_SELECT   equ 3D9h
BRIGHT_PALETTE  equ 30h
ODD_ROWS        equ 2000h
ROW_BYTES       equ 80
ROWS            equ 200
BARS            equ 12
BAR_ROWS        equ 14
MARGIN_ROWS     equ 8                   ; bars swing a little past the picture
STARS           equ 28
LOGO_TOP        equ 52
STEP_FRAMES     equ 10

struc star
.address:       resw 1
.mask:          resb 1
.bits_per_frame: resb 1
.row_end:       resw 1
endstruc

check_card:
        int 11h
        and al, 30h                     ; both bits set: monochrome
        cmp al, 30h
        sbb al, al
        inc al
        ret

set_up: mov ax, 4
        int 10h
        mov ax, 0B800h
        mov es, ax
        mov ax, LOGO_TOP + 3
        mov dx, 9
        mov bp, shadow_shades
        call draw_logo
        mov ax, LOGO_TOP
        mov dx, 8
        mov bp, face_shades
        call draw_logo
        jmp scatter_stars

; DI = the address of row AX. Keeps the other registers.
row_address:
        push ax
        xor di, di
        shr ax, 1
        jnc .even
        mov di, ODD_ROWS
.even:  mov ah, ROW_BYTES
        mul ah
        add di, ax
        pop ax
        ret

; Draws the logo at row AX and byte DX, with a byte of BP for each row's colours.
draw_logo:
        mov si, logo
        mov bx, nibble_masks
.row:   call row_address
        add di, dx
        push ax
        mov ch, LOGO_BYTES
.byte:  lodsb
        mov ah, al
        mov cl, 4
        shr al, cl
        call .four_pixels
        mov al, ah
        and al, 0Fh
        call .four_pixels
        dec ch
        jnz .byte
        pop ax
        inc ax
        inc bp
        cmp si, logo + LOGO_BYTES * LOGO_ROWS
        jb .row
        ret
.four_pixels:
        xlatb
        mov cl, [es:di]
        xor cl, [bp]
        and al, cl
        xor [es:di], al
        inc di
        ret

scatter_stars:
        mov si, stars
        mov bp, 3
        mov cl, 2
.next:  mov ax, bp
        call row_address
        lea ax, [di + ROW_BYTES]
        mov [si + star.row_end], ax
        mov ax, ROW_BYTES
        call random
        add di, ax
        mov [si + star.address], di
        mov byte [si + star.mask], 0C0h
        xor byte [es:di], 0C0h
        mov [si + star.bits_per_frame], cl
        xor cl, 2 ^ 4
        add bp, 6
        add si, star_size
        cmp si, stars + STARS * star_size
        jb .next
        ret

; The picture takes all of the CPU, so the rest is done on either side of the retrace.
next_frame:
        call place_bars
        mov dx, COLOUR_STATUS
        await_set IN_RETRACE
        call move_stars
        call play_tune
        mov si, backgrounds
        mov cx, ROWS
        mov dx, COLOUR_STATUS - 1
        cli
        lodsb
        out dx, al
        inc dx
.row:   lodsb
        xchg ax, bx
        await_clear OUTSIDE_PICTURE
        await_set OUTSIDE_PICTURE
        xchg ax, bx
        dec dx                          ; COLOUR_SELECT
        out dx, al
        inc dx
        loop .row
        sti
        outb COLOUR_SELECT, BRIGHT_PALETTE
        ret

; The bars follow each other along the sum of two waves, whose angles are in DL and DH.
place_bars:
        push es
        push ds
        pop es
        mov di, backgrounds
        mov cx, ROWS / 2 + 1
        mov ax, BRIGHT_PALETTE * 101h
        rep stosw
        add word [swing], 1 << 8 | 90
        add word [sway], 2 << 8 | 100
        mov dl, [swing + 1]
        mov dh, [sway + 1]
        mov si, bar_colours
.bar:   mov bl, dl
        mov bh, 0
        shl bx, 1
        mov al, [sines + bx + 1]
        mov bl, dh
        mov bh, 0
        shl bx, 1
        mov ah, [sines + bx + 1]
        sar ah, 1
        sar ah, 1
        sar al, 1
        add al, ah
        cbw
        add ax, backgrounds + (ROWS - BAR_ROWS) / 2
        xchg ax, di
        mov cl, BAR_ROWS / 2
        rep movsw
        add dx, 7 << 8 | 11
        cmp si, bar_colours + BARS * BAR_ROWS
        jb .bar
        pop es
        ret

move_stars:
        mov si, stars
.next:  mov di, [si + star.address]
        mov cx, [si + star.mask]
        xchg cl, ch
        xor [es:di], ch
        ror ch, cl
        adc di, 0
        cmp di, [si + star.row_end]
        jb .plot
        sub di, ROW_BYTES
.plot:  xor [es:di], ch
        mov [si + star.address], di
        mov [si + star.mask], ch
        add si, star_size
        cmp si, stars + STARS * star_size
        jb .next
        ret

%include "speaker.inc"

needs:  db "This demo needs a CGA.", 13, 10, "$"

; dark colour, bright colour
%macro bar 2
    %assign dark BRIGHT_PALETTE | %1
    %assign bright BRIGHT_PALETTE | %2
        db dark, dark, bright, dark, bright, bright, BRIGHT_PALETTE | 15
        db bright, bright, dark, bright, dark, dark, BRIGHT_PALETTE
%endmacro
bar_colours:
%rep BARS / 6
        bar 5, 13
        bar 1, 9
        bar 3, 11
        bar 2, 10
        bar 6, 14
        bar 4, 12
%endrep

; Four bits, each made two wide.
nibble_masks:
        db 00h, 03h, 0Ch, 0Fh, 30h, 33h, 3Ch, 3Fh, 0C0h, 0C3h, 0CCh, 0CFh, 0F0h, 0F3h, 0FCh, 0FFh
face_shades:
        times 30 db 0FFh
        times 4 db 0DDh, 0FFh
        times 5 db 0DDh, 77h
        times 4 db 55h, 77h
        times 32 db 55h
shadow_shades:
        times LOGO_ROWS db 0AAh
logo:   incbin "logo.bin"

; "Flyback", in A minor.
lead:   db A4, _, C5, E5, A5, _, G5, E5,    F5, _, _, E5, C5, _, A4, C5
        db E5, _, G5, E5, C5, _, D5, E5,    D5, _, _, B4, G4, _, x, _
        db A4, _, C5, E5, A5, _, B5, C6,    A5, _, _, F5, C5, _, F5, A5
        db G5, _, D5, G5, B5, _, A5, G5,    Gs5, _, _, _, E5, _, x, _
        db C6, _, A5, F5, C6, _, A5, F5,    B5, _, G5, D5, B5, _, G5, D5
        db A5, B5, C6, B5, A5, E5, C5, E5,  A5, _, _, _, x, E5, G5, A5
        db C6, _, A5, F5, D6, _, C6, A5,    B5, _, G5, D5, G5, A5, B5, D6
        db E6, _, B5, Gs5, E5, Gs5, B5, D6, C6, B5, Gs5, E5, D5, C5, B4, x
STEPS   equ $ - lead

%macro bass_bars 1-*
    %rep %0
        db %1, _, %1 + 12, _, %1, _, %1 + 12, %1
        %rotate 1
    %endrep
%endmacro
bass:   bass_bars A2, F2, C3, G2, A2, F2, G2, E2, F2, G2, A2, A2, F2, G2, E2, E2

section .bss
swing:  resw 1
sway:   resw 1
stars:  resb STARS * star_size
        resb MARGIN_ROWS
backgrounds:
        resb ROWS + MARGIN_ROWS
