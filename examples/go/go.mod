module fusionset-example

go 1.19
