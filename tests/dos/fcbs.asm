; File control blocks, on an empty C:.
%include "check.inc"
%macro fcb_gives 2-3.nolist fcb
        mov dx, %3
        dos %2
        is_byte al, %1
%endmacro
%macro parse 3.nolist
        text si, %3
        mov di, %2
        dos 2901h
        is_byte al, %1
%endmacro
        parse 0FFh, fcb, 'q:x'
        parse 0, fcb, ' c:data.bin rest'
        has si, ' rest'
        has fcb, 3, 'DATA    BIN'
        fcb_gives 0FFh, 0F00h
        fcb_gives 0, 1600h
        is [fcb + 0Eh], 128
        mov word [fcb + 0Eh], 4
        text dx, 'abcdefghij'
        dos 1A00h
        fcb_gives 0, 1500h
        fcb_gives 0, 2400h
        is [fcb + 21h], 1
        mov cx, 2
        fcb_gives 0, 2800h
        is [fcb + 21h], 3
        is [fcb + 10h], 12
        mov word [fcb + 10h], 10 ; close takes the size from the FCB
        fcb_gives 0, 1000h

        mov dx, buffer          ; a closed FCB still reads
        dos 1A00h
        mov word [fcb + 21h], 1
        mov cx, 5
        fcb_gives 3, 2700h
        is cx, 2
        has buffer, 'abcdef', 0, 0
        fcb_gives 1, 1400h
        fcb_gives 0, 2300h
        is [fcb + 21h], 3

        mov bp, 300             ; FCBs that are never closed use nothing up
.open:  fcb_gives 0, 0F00h
        dec bp
        jnz .open

        parse 1, fcb, 'c:d*.*'
        parse 1, fcb + 10h, 'x*.dat'
        fcb_gives 0, 1700h
        parse 1, fcb, 'c:*.*'
        fcb_gives 0, 1100h
        has buffer, 3, 'XATA    DAT', 20h
        is [buffer + 1Dh], 10
        fcb_gives 0FFh, 1200h
        parse 0, fcb, 'c:gone'
        fcb_gives 0, 1600h
        parse 1, fcb, 'c:g*'
        fcb_gives 0, 1300h
        fcb_gives 0FFh, 1300h

        fcb_gives 0, 1600h, label
        parse 1, label + 7, 'c:*.*'
        fcb_gives 0, 1100h, label
        has buffer, 0FFh, 0, 0, 0, 0, 0, 8, 3, 'NEW LABEL  '
        fcb_gives 0, 1300h, label
        fcb_gives 0FFh, 1100h, label
        passed

fcb:    times 37 db 0
label:  db 0FFh, 0, 0, 0, 0, 0, 8, 3, 'NEW LABEL  '
        times 25 db 0
