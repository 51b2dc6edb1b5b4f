set lmargin at screen {{left}}/width; set rmargin at screen {{right}}/width
set bmargin at screen {{bottom}}/height; set tmargin at screen {{top}}/height
set title {{title}} noenhanced font ",{{title_size}}" offset 0,-0.7
set xlabel {{x_label}} noenhanced offset 0,0.5
{{x_axis}}
set ylabel {{y_label}} noenhanced
{{y_axis}}
plot data binary skip={{skip}} array=({{nx}},{{ny}}) format="%{{type}}" endian=little \
  dx={{dx}} dy={{dy}} origin=({{x0}},{{y0}}) with image
unset colorbox; unset label 1
